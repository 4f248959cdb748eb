"""Pictures of hulls, chains, graphs and rules. `plot_...` draws with Matplotlib; `explore_...` makes a web page."""

from weakhull.plotting._page._page import Page, explore_classifier, explore_hull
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
    "Page",
    "explore_classifier",
    "explore_hull",
    "layout",
    "plot_chain",
    "plot_classifier",
    "plot_graph",
    "plot_hull",
    "plot_hulls",
    "plot_tradeoff",
]
