"""Validate a graph against SHACL shapes, and run the graph checks that SHACL Core cannot express.

`validation.py` runs the steps: `graph` loads, `shacl` and `graph_checks` check, `reporting` writes.
"""
