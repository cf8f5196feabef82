"""The `explain` command, which shows a record beside the triples that it is converted to."""
