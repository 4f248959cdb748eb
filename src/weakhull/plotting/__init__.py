"""Matplotlib pictures of hulls, chains, graphs and rules. Each function draws on the axes given, or on new ones."""

from weakhull.plotting._plots import (
    layout,
    plot_chain,
    plot_classifier,
    plot_graph,
    plot_hull,
    plot_hulls,
    plot_tradeoff,
)

__all__ = [
    "layout",
    "plot_chain",
    "plot_classifier",
    "plot_graph",
    "plot_hull",
    "plot_hulls",
    "plot_tradeoff",
]
