"""The write stage: serialize the statements as an RDF document."""
