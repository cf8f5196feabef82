"""Describe: one record to its own triples, its heading and its links. Sees no other record."""
