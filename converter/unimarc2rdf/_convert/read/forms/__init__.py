"""A reader for each form that records come in. `recognition` lists them."""
