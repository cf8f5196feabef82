"""Findings: the errors, warnings and remarks that a job reports about a record, field or node."""
