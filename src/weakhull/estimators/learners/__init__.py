"""How a classifier finds its rules. `_choice` decides between the learners."""
