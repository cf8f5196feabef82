"""The graph that is being validated, loaded into DuckDB tables."""
