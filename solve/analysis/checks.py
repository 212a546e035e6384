"""Refuses what is not a robot."""

from singdist.errors import InputError
from singdist.robots import Robot


def check_robot(robot: Robot) -> Robot:
    """`robot` itself, if it is one."""
    if not isinstance(robot, Robot):
        raise InputError(f"robot must be a singdist.RPR or singdist.RRR; got {robot!r:.80}")
    return robot
