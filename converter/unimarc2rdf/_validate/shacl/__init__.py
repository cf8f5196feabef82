"""A SHACL engine that compiles shapes to SQL. It knows nothing of LRM or SKOS."""
