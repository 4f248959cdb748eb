"""A fitted list of rules: what it predicts, and how it is saved. It knows nothing of learners. Private."""
