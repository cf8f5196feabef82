"""The tables passed between the stages: their columns, their files, and how rules are applied."""
