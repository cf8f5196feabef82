"""The command line: a thin layer on the API, one module a command."""
