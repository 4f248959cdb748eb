"""From the files that a command names to the points of a space."""
