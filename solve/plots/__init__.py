"""Pictures of robots and of distances along a motion: matplotlib axes, a web page and a GIF."""

from singdist.plots.animation import write_gif
from singdist.plots.distances import plot_distances
from singdist.plots.drawing import plot_robot
from singdist.plots.report import render_report

__all__ = ["plot_distances", "plot_robot", "render_report", "write_gif"]
