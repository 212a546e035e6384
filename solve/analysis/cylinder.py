"""The singularity-free cylinder: a disc of positions, safe over a range of orientations."""

from dataclasses import dataclass
from math import comb

import numpy as np
from numpy.typing import ArrayLike

from singdist.analysis.conics import lowered, nearest_nonpositive
from singdist.analysis.surface import Surface
from singdist.arrays import Floats, real_array
from singdist.errors import InputError
from singdist.robots import Robot

# The search ends when no orientation can undercut the radius by this share. The bounds close
# quadratically, so even a radius that is the same at every orientation takes under 10⁵ cells.
RELATIVE_GAP = 1e-9
# After this many halvings, a cell of a full turn is as narrow as the rounding of an angle.
HALVINGS = 52

# A quartic's values at NODES, times TO_BERNSTEIN, are its Bernstein coefficients on [0, 1].
NODES = np.linspace(0, 1, 5)
TO_BERNSTEIN = np.linalg.inv(
    [[comb(4, k) * u**k * (1 - u) ** (4 - k) for k in range(5)] for u in NODES]
)


@dataclass(frozen=True, eq=False)
class Cylinder:
    """The largest disc of positions that holds no singular pose at any orientation of a range."""

    radius: float
    pose: Floats
    """(3,): the singular pose that the cylinder touches."""


def singularity_free_cylinder(
    robot: Robot, position: ArrayLike, orientations: ArrayLike
) -> Cylinder:
    """The cylinder of a 3-RPR about `position` (x, y), for theta in `orientations` (low, high).

    Its radius is the global minimum of `fixed_orientation_distance` over that range.
    """
    centre = real_array(position, "position", (2,), "two numbers (x, y)")
    low, high = real_array(orientations, "orientations", (2,), "two angles (low, high)")
    if low > high:
        raise InputError(f"orientations is ({low:g}, {high:g}); need low <= high")
    reach = min((high - low) / 2, np.pi)
    surface = Surface(robot, np.append(centre, low + reach), "singularity_free_cylinder")
    if on_axis := [turn for turn in surface.singular_turns() if abs(turn) <= reach]:
        shift, turn = 0j, min(on_axis, key=abs)
    else:
        turn = _tightest_turn(surface, reach)
        shift = surface.singular_shift(turn)
    pose = surface.moved(shift, turn)
    pose[2] = np.clip(pose[2], low, high)
    return Cylinder(float(abs(shift)), pose)


def _tightest_turn(surface: Surface, reach: float) -> float:
    """The turn within ±reach whose conic is nearest, by branch and bound.

    On a cell of turns, with u the tangent of half the angle from its middle, (1 + u²)² V is a
    quartic in u. So it is a weighted mean of five conics, its Bernstein coefficients, and keeps its
    sign on any disc where they all do. The first and last are the conics at the cell's ends.
    """
    sign = np.sign(surface.values(0))
    middles, half = np.array([-reach / 2, reach / 2]), reach / 2
    best, best_turn = np.inf, 0.0
    for _ in range(HALVINGS):
        u = np.tan(half / 2) * (2 * NODES - 1)
        turns = middles[:, None] + 2 * np.arctan(u)
        conics = lowered(sign * surface.conics(turns), surface.noise(turns))
        hull = np.einsum("kn,n,cnij->ckij", TO_BERNSTEIN, (1 + u**2) ** 2, conics)
        radii = abs(nearest_nonpositive(hull))
        ends = radii[:, ::4]
        if ends.min() < best:
            best, best_turn = ends.min(), turns[:, ::4].flat[ends.argmin()]
        middles, half = middles[radii.min(axis=1) < best * (1 - RELATIVE_GAP)], half / 2
        if not len(middles):
            break
        middles = np.concatenate([middles - half, middles + half])
    return float(best_turn)
