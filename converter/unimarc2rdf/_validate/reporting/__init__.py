"""What was found, as findings for a cataloguer and as a sh:ValidationReport."""
