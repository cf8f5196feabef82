"""Load the mapping tables and profiles, check them, and compile them into look-ups."""
