"""The `convert` command. Its stages are read, describe, link, finish and write."""
