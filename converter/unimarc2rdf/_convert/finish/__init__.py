"""Finish: the statements and findings of each batch, from the described and the linked tables."""
