"""The checks of `singdist verify` that need the solver. They are numerical, and prove nothing."""

from collections.abc import Mapping, Sequence

import numpy as np
import sympy as sp

import singdist
from singdist.core.results import VarietyResult
from singdist.symbolic.paper_systems import example_configuration
from singdist.symbolic.proofs.claims import NUMERICAL, Claim, require
from singdist.symbolic.proofs.errata import corrects, example_angle, printed_as, rounds_to
from singdist.symbolic.proofs.regression import ETA, FACTORS, X5, X6, Y6, T

# The counter-example's table cuts some figures off instead of rounding them, and shows as few as
# six decimals: this is one unit in that place.
TABLE_TOLERANCE = 1e-6
# Two routes to one distance of size about 1 agree to rounding; this leaves room for conditioning.
AGREEMENT = 1e-10

_PEDAL_POINTS = ((1.5195164, 1.7968665), (2.3515667, 4.5449419), (1.6289168, 2.1581914))
TABLE: Mapping[str, tuple[float, Sequence[tuple[float, float]]]] = {
    "rigid/bars": (
        0.5735791,
        (
            *((0.1302373, -0.2775441), (11.114982, 0.3015644), (4.7547798, 6.9759796)),
            *((1.5271323, 1.8504855), (2.3464552, 4.4803586), (1.6264123, 2.1691557)),
        ),
    ),
    "plate/bars": (
        0.5195729,
        ((0.3921934, -0.1187466), (11.059373, -0.0179767), (4.5484332, 7.1367234), *_PEDAL_POINTS),
    ),
    "bars/bars": (
        0.46807561,
        ((0.1960967, -0.0593733), (11.029686, -0.0089883), (4.7742166, 7.0683617), *_PEDAL_POINTS),
    ),
}
"""As printed for the counter-example: the distance to a collinear platform, and K'."""


def _nearest(phi: sp.Expr, metric: str, variety: str) -> VarietyResult:
    """The solver's answer for the paper's example."""
    home, anchors = (np.array(example_configuration(a), dtype=float) for a in (0, phi))
    robot = singdist.RPR(home[:3], home[3:] - home[3])
    result = singdist.distance(robot, (*anchors[3], float(phi)), metric).by_variety[variety]
    require(result.status != "upper_bound", f"the solver is sure of its {metric} distance")
    return result


def counter_example_table(
    table: Mapping[str, tuple[float, Sequence[tuple[float, float]]]] = TABLE,
) -> None:
    """The solver finds the printed distances and coordinates."""
    for metric, (distance, closest) in table.items():
        found = _nearest(sp.pi / 2, metric, "platform_collinear")
        error = max(abs(found.distance - distance), np.abs(found.closest - closest).max())
        require(error <= TABLE_TOLERANCE, f"the {metric} column holds; it is off by {error:.2g}")


def closed_form_values(factors: Mapping[str, sp.Rational] = FACTORS) -> None:
    """The solver's distance to a collinear platform is the closed form, at three poses."""
    for metric, k in factors.items():
        expected = float(sp.sqrt(k * (T - sp.sqrt(ETA))).subs({X5: 3, X6: 1, Y6: 2}))
        for pose in (12, 40, 70):
            found = _nearest(example_angle(pose), metric, "platform_collinear").distance
            require(abs(found - expected) <= AGREEMENT, f"{metric} gives {expected}, not {found}")


def pose_dependence(metrics: Sequence[str] = ("rigid/bars", "bars/rigid")) -> None:
    """With the other body rigid, the distance to a collinear body changes with the pose."""
    for metric in metrics:
        variety = "base_collinear" if metric.startswith("bars") else "platform_collinear"
        distances = [_nearest(phi, metric, variety).distance for phi in (sp.pi / 2, sp.pi)]
        require(np.ptp(distances) > TABLE_TOLERANCE, f"the {metric} distance depends on the pose")


def caption(right: str = "0.7504856") -> None:
    """The figure's φ is pose 12, but its distance is that of pose 11."""
    printed = "0.7541454"
    at_caption = _nearest(sp.Rational("0.8471710528"), "points", "parallel").distance
    corrects(at_caption, printed, right)
    require(rounds_to(example_angle(12), "0.847171053"), "the caption's angle is pose 12")
    before = _nearest(example_angle(11), "points", "parallel").distance
    require(printed_as(before, printed), f"pose 11 has the printed distance, not {before}")


CLAIMS = (
    Claim(
        "Erratum caption",
        "the points distance at 0.8471710528 is 0.7504856; 0.7541454 belongs to the pose before",
        "the solver",
        caption,
        kind=NUMERICAL,
    ),
    Claim(
        "Counter-example table",
        "its three distances and 36 coordinates are as printed",
        f"the solver, to {TABLE_TOLERANCE:g}",
        counter_example_table,
        kind=NUMERICAL,
    ),
    Claim(
        "Closed form values",
        "the solver agrees with Appendix C on the example",
        f"the solver at three poses, to {AGREEMENT:g}",
        closed_form_values,
        kind=NUMERICAL,
    ),
    Claim(
        "Pose dependence",
        "with the other body rigid, the distance to a collinear body depends on the pose",
        "the solver at two poses",
        pose_dependence,
        kind=NUMERICAL,
    ),
)
