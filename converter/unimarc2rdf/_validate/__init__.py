"""Check a graph: SHACL shapes on either of two engines, and graph algorithms beside them."""
