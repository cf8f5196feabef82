"""Read: bytes to records. Knows no RDF.

`inputs` finds the files, `packing` unpacks them, and `chunks` cuts them between records. A reader
in `forms` parses each chunk, with `charsets` for its text, and `assemble` checks every record.
"""
