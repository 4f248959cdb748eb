"""What a space and a model declare and do, and the table of spaces. Private."""
