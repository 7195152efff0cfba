"""Drawings of results. Each function returns a matplotlib ``Figure`` and needs no display."""

from labdb.plots._probability import probability_plot
from labdb.plots._sn import sn_plot
from labdb.plots._svg import to_svg

__all__ = ["probability_plot", "sn_plot", "to_svg"]
