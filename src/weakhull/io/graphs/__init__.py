"""The formats of graphs. `_read` lists them."""
