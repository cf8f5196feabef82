"""How large and how deep an input may be. All are far above real use."""

RECORD_BYTES = 32 << 20
RECORD_LINES = 2_000_000
RECORD_PARTS = 1_000_000
"""Fields, subfields, and escapes or accents that are decoded one by one, in one record."""
RECORD_PROBLEMS = 100
"""How many lesser faults are reported for one record."""
NESTING = 64
"""Levels of XML elements or JSON values in one record."""
PACKING = 4
"""Layers of compression and archives: a .tar.gz has two."""
INNER_ZIP_BYTES = 1 << 30
"""A zip inside another packing, which has to be copied to a scratch file."""
NEAR_BYTES, FAR_BYTES = 1 << 15, 2 << 20
"""How far back from the end of a chunk a record boundary is looked for: first near, then far."""
ENVELOPE_BYTES = 4 << 20
"""What a server's reply has between two records."""
SHAPE_NESTING = 50
"""Levels of SHACL shapes within shapes, and of paths within paths."""
