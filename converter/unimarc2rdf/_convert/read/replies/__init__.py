"""Check the saved OAI-PMH and SRU replies around records for errors and missing pages."""
