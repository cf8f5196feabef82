"""The link stage finds the targets and properties of links. No other stage sees all records."""
