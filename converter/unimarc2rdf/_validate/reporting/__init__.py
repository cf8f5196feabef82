"""Turn validation results into findings for a cataloguer, and into a sh:ValidationReport."""
