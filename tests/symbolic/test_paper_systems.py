"""The paper's formulations have its unknowns, its conditions and its roots."""

import pytest
import sympy as sp

from singdist.symbolic.paper_systems import (
    BASE,
    PLATFORM,
    RIGID,
    given_configuration,
    paper_systems,
    symbolic_points,
)
from singdist.symbolic.proofs.algebra import Ideal, on_one_line, vanishes

DEFORMABLE = ("plate", "bars")
# The paper's tables: how many unknowns, and how many roots.
TABLES = {
    "RPR rigid/rigid parallel": (11, 88),
    **{f"RPR rigid/{other} parallel": (12, 80) for other in DEFORMABLE},
    **{f"RPR {other}/rigid parallel": (12, 80) for other in DEFORMABLE},
    **{f"RPR {base}/{top} parallel": (13, 50) for base in DEFORMABLE for top in DEFORMABLE},
    "RPR rigid/bars platform_collinear": (12, 8),
    "RPR bars/rigid base_collinear": (12, 8),
    **{f"RPR {other}/bars platform_collinear": (13, 2) for other in DEFORMABLE},
    **{f"RPR bars/{other} base_collinear": (13, 2) for other in DEFORMABLE},
    "RPR plate/plate aligned": (10, 8),
    "RPR rigid/plate aligned": (8, 8),
    "RPR plate/rigid aligned": (8, 8),
    "RPR rigid/rigid aligned": (6, 8),
    "RPR rigid/rigid aligned, opposed": (6, 8),
    "RPR rigid/bars platform_collapsed": (7, 2),
    "RPR bars/rigid base_collapsed": (7, 2),
    "RRR plate/plate parallel": (19, 50),
}


@pytest.fixture(scope="module")
def systems():
    return {system.name: system for system in paper_systems()}


def test_every_row_of_the_tables_is_there(systems):
    assert {name: (len(systems[name].variables), systems[name].roots) for name in TABLES} == TABLES


def test_the_rigidity_conditions_are_as_printed():
    printed = sp.sympify(
        [
            "(c2-c1)**2 + (d2-d1)**2 - x2**2",
            "(c2-c1)*x3 + (d1-d2)*y3 + (c1-c3)*x2",
            "(d2-d1)*x3 + (c2-c1)*y3 + (d1-d3)*x2",
            "(c5-c4)**2 + (d5-d4)**2 - x5**2",
            "(c5-c4)*x6 + (d4-d5)*y6 + (c4-c6)*x5",
            "(d5-d4)*x6 + (c5-c4)*y6 + (d4-d6)*x5",
        ]
    )
    ours = [f for body in (BASE, PLATFORM) for f in RIGID[body].conditions(symbolic_points(6))]
    assert vanishes(*(a - b for a, b in zip(ours, printed, strict=True)))


def test_the_given_configuration_has_its_design():
    given = given_configuration()
    assert [sp.cancel(f) for body in RIGID.values() for f in body.conditions(given)] == [0] * 6


@pytest.mark.parametrize(
    ("name", "rigid"),
    [
        ("RPR rigid/plate aligned", [BASE]),
        ("RPR plate/rigid aligned", [PLATFORM]),
        ("RPR rigid/rigid aligned", [BASE, PLATFORM]),
        ("RPR rigid/rigid aligned, opposed", [BASE, PLATFORM]),
    ],
)
def test_aligned_configurations_are_on_a_line_and_keep_rigid_bodies(systems, name, rigid):
    system = systems[name]
    points = system.configuration
    unit = Ideal(system.polynomials()[-1:], [*system.variables, *system.parameters])
    assert vanishes(*on_one_line(points))
    for body in (RIGID[anchors] for anchors in rigid):
        assert unit.contains(*(f.subs(body.design[2], 0) for f in body.conditions(points)))
