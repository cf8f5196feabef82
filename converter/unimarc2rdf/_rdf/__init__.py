"""RDF terms and files: prefixes, IRIs, language tags and syntaxes. Knows no UNIMARC."""
