"""The end of the link stage, batch by batch: the linked tables joined with the described ones."""
