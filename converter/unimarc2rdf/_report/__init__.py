"""The HTML report: one offline page for cataloguers."""
