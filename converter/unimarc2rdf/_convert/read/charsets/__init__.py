"""Which character set a record is in, and its text as Unicode."""
