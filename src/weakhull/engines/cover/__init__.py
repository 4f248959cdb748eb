"""Ranking points from the most central to the most remote, so that a hull can cover a share of them."""
