"""From the files that a job is given to the points of a space."""
