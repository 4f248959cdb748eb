"""Models as text for other tools, one file a format. Private: use `weakhull.export`."""
