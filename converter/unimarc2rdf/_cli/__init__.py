"""The command line, a thin layer on the Python API with one module for each command."""
