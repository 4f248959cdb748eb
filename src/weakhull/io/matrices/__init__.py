"""The formats of distance matrices. `_read` lists them."""
