"""The read stage, which turns the bytes of the input into records. It knows nothing of RDF.

`inputs` finds the files, and `chunks` unpacks them and cuts them between records. A reader
in `forms` parses each chunk, `charsets` decodes its text, and `assemble` checks every record.
"""
