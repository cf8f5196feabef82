"""Check a graph: SHACL shapes on either of two engines, and graph checks beside them.

`validation.py` runs the steps: `graph` loads, `shacl` and `graph_checks` find, `reporting` tells.
"""
