"""How a classifier finds its rules. `_boxes`, `_areas` and `_polytopes` each offer the candidates for one kind."""
