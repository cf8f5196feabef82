"""The finish stage: build each batch's statements and findings from the results of linking."""
