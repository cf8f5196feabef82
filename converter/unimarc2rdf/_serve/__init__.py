"""`serve`: a small read-only site on which people browse a graph and its IRIs resolve."""
