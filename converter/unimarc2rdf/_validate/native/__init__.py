"""The native engine: SHACL compiled to SQL over the tables of the graph."""
