"""Checking the arrays, frames, graphs and matrices that users give to a space."""
