"""The graph under test, loaded into tables."""
