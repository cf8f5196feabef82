"""Turn UNIMARC Authorities dumps into IFLA LRM and SKOS linked data."""
