"""Robot designs, and where their points lie at a pose."""

from singdist.robots.robot import Robot
from singdist.robots.rpr import RPR
from singdist.robots.rrr import RRR

__all__ = ["RPR", "RRR", "Robot"]
