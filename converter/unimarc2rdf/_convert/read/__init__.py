"""Read: bytes to records. Knows no RDF."""
