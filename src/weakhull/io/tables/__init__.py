"""The formats of tables. `_read` lists them."""
