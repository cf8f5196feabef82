"""Limits on the size and nesting depth of input. All are far above what real data needs."""

RECORD_BYTES = 32 << 20
RECORD_LINES = 2_000_000
RECORD_PARTS = 1_000_000
"""The most fields, subfields, or individually decoded escapes and accents in one record."""
RECORD_PROBLEMS = 100
"""The most minor problems that are reported for one record."""
NESTING = 64
"""The deepest nesting of XML elements or JSON values in one record."""
GRAPH_NESTING = 2_000
"""The deepest nesting of triple terms, XML elements or JSON values in a graph file."""
TERM_BYTES = 16 << 20
"""The longest term in a graph file, and the longest stretch without any."""
PACKING = 4
"""The most layers of compression and archiving around an input file. A .tar.gz has two."""
INNER_ZIP_BYTES = 1 << 30
"""The largest zip file inside another archive or compressed file. It must be copied to disk."""
NEAR_BYTES, FAR_BYTES = 1 << 15, 2 << 20
"""How far back from a chunk's end to search for a record boundary, on the first and second try."""
ENVELOPE_BYTES = 4 << 20
"""The most bytes that a harvested server's reply may have between two records."""
SHAPE_NESTING = 50
"""The deepest nesting of SHACL shapes within shapes, and of paths within paths."""
