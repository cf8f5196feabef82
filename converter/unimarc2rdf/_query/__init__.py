"""Run SPARQL on an embedded store or on files, and write the answer."""
