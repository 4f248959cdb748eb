"""Saving and opening models. Private: use `save` and `weakhull.load`."""
