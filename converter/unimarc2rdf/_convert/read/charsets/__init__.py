"""Work out each record's character set, and decode its text."""
