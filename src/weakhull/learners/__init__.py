"""The ways to find rules. Each gives a `Draft`, `_policy.py` chooses one, and `_draft.py` finishes it. Private."""
