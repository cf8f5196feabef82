"""Link: the only stage that sees the whole input."""
