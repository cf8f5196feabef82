"""Run a SPARQL query on an embedded store or on RDF files, and write its results."""
