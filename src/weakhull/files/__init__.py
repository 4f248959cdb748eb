"""Bytes and text, from and to files: opening, decoding, limits and safe writing. Private."""
