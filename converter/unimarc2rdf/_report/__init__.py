"""Write the HTML report, a single page for cataloguers that works offline."""
