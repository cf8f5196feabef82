"""The tables between the stages: their columns, their files, and rules over their rows."""
