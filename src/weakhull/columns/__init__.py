"""The one typed form of a table's columns, whether they come from a file or from Python. Private."""
