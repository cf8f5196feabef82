"""SHACL, compiled to SQL over the tables of the graph. Knows no LRM or SKOS."""
