"""The describe stage: turn each record, on its own, into its statements, headings and links."""
