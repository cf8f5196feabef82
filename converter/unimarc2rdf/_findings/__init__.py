"""Findings: what a job has to say about a record, a field or a node."""
