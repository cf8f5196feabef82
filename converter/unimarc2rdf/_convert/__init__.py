"""`convert`: the stages read, describe, link, finish and write, with `tables` between them."""
