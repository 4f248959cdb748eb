"""Opening model files. Private: use `weakhull.load`. `protocols/_envelope.py` writes them."""
