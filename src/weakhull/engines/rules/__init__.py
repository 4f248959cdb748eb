"""The search for a short ordered list of boxes that explains noisy labels."""
