"""A table of text, and its columns as numbers, booleans or labels."""
