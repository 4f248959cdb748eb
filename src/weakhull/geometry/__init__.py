"""Convex sets in numbers: their faces, flats, sizes, depths and nearest points, and how they widen. Private."""
