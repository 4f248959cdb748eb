"""Unions of polytopes with few, sparse faces, fitted to labels by penalised likelihood."""
