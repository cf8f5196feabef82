"""Write: subjects and their statements to an RDF document."""
