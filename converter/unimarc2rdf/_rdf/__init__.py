"""Helpers for RDF prefixes, IRIs, language tags, syntaxes and files, independent of UNIMARC."""
