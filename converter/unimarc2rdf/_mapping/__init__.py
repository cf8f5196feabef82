"""The mapping tables and profiles: loaded, checked and compiled into look-ups."""
