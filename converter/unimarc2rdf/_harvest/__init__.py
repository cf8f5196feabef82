"""Keep a folder equal to a catalogue that is served by OAI-PMH or SRU."""
