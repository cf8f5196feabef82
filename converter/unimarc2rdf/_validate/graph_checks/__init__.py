"""The checks of LRM and SKOS that SHACL Core cannot express."""
