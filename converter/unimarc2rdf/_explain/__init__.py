"""Explain: one record beside the triples that the pipeline made of it."""
