"""A graph whose edges are lines on the ground: how lines meet, and where a place lies on them."""
