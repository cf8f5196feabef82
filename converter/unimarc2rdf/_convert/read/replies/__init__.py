"""The OAI-PMH and SRU replies that saved records may be wrapped in."""
