import multistart
import numpy as np
import pytest
from problems import problem
from support import PAPER, paper_motion

import singdist

POSE = paper_motion(0.8471710528)
LINES = singdist.RPR([(0, 0), (4, 0), (10, 0)], [(0, 0), (2, 2), (3, 3)])


@pytest.mark.parametrize(
    ("robot", "metric", "variety", "count"),
    [
        *((PAPER, m, "parallel", (50, 80, 88)[m.count("rigid")]) for m in singdist.METRICS),
        (PAPER, "pose", "parallel", 32),
        (PAPER, "rigid/bars", "platform_collinear", 8),
        (PAPER, "bars/rigid", "base_collinear", 8),
        (PAPER, "bars/bars", "base_collinear", 2),
        (PAPER, "plate/bars", "platform_collinear", 2),
        (PAPER, "rigid/bars", "platform_collapsed", 2),
        (PAPER, "bars/rigid", "base_collapsed", 2),
        (PAPER, "bars/bars", "base_collapsed", 1),
        (PAPER, "plate/plate", "aligned", 2),
        (PAPER, "rigid/plate", "aligned", 0),
        (LINES, "rigid/plate", "aligned", 4),
        (LINES, "plate/rigid", "aligned", 4),
        (LINES, "rigid/rigid", "aligned", 8),
    ],
)
def test_counts_and_geometry(robot, metric, variety, count):
    found = singdist.critical_points(robot, POSE, metric, variety)
    assert len(found) == found.expected == count
    assert found.points.shape == (count, 6, 2)
    assert np.array_equal(np.isnan(found.distance), ~found.is_real)
    assert np.array_equal(
        np.abs(found.points.imag).max(axis=(1, 2), initial=0) < 1e-9, found.is_real
    )
    assert len(np.unique(found.points.round(6), axis=0)) == count
    for points in found.points:
        size = np.abs(points).max()
        for body, material in zip(multistart.BODIES, multistart.materials(metric), strict=True):
            if material in ("rigid", "fixed"):
                sides = (np.diff(p[body], axis=0) for p in (points, robot.configuration(POSE)))
                assert np.allclose(*(s @ s.T for s in sides), rtol=0, atol=1e-9 * size**2)
        body = points[3:] if variety.startswith("platform") else points[:3]
        legs = points[3:] - points[:3]
        moments = points[:3, 0] * legs[:, 1] - points[:3, 1] * legs[:, 0]
        degenerate = {
            "parallel": np.c_[legs, moments / size],
            "collinear": body[1:] - body[0],
            "collapsed": (body - body[0]).reshape(1, -1),
            "aligned": points - points[0],
        }[variety.split("_")[-1]]
        assert np.linalg.svd(degenerate, compute_uv=False)[-1] < 1e-9 * size


@pytest.mark.parametrize("metric", singdist.METRICS)
def test_the_least_real_critical_point_is_the_distance(metric):
    """For a deformable triangle this tests the closed form against the homotopy."""
    for variety, nearest in singdist.distance(PAPER, POSE, metric).by_variety.items():
        found = singdist.critical_points(PAPER, POSE, metric, variety)
        assert (
            found.distance[0]
            == np.nanmin(found.distance)
            == pytest.approx(nearest.distance, rel=1e-12)
        )
        np.testing.assert_allclose(found.points[0], nearest.closest, atol=1e-10)


def test_the_collapsed_problem_is_procrustes():
    given, weights = PAPER.configuration(POSE) @ [1, 1j], multistart.gram("rigid/bars")
    shifts, arms = np.repeat(np.eye(2), 3, axis=0), np.r_[given[:3], 0, 0, 0]
    reduced = weights - weights @ shifts @ np.linalg.solve(
        shifts.T @ weights @ shifts, shifts.T @ weights
    )
    mean, swing = (
        (given.conj() @ reduced @ given + arms.conj() @ reduced @ arms).real,
        2 * abs(arms.conj() @ reduced @ given),
    )
    found = singdist.critical_points(PAPER, POSE, "rigid/bars", "platform_collapsed")
    assert found.distance**2 == pytest.approx([mean - swing, mean + swing], rel=1e-12)


@pytest.mark.parametrize(
    ("base", "platform", "count"),
    [
        ([(0, 0), (9, 0), (3, 6)], [(0, 0), (3, 0), (1, 2)], 28),
        ([(0, 0), (3, 0), (1, 2)], [(0, 0), (3, 0), (1, 2)], 24),
        ([(0, 0), (4, 0), (10, 0)], [(0, 0), (3, 0), (1, 2)], 84),
    ],
)
def test_special_designs_have_fewer_roots(base, platform, count):
    found = singdist.critical_points(singdist.RPR(base, platform), (-1, 2, 2), "rigid/rigid")
    assert (len(found), found.expected) == (count, 88)


@pytest.mark.parametrize(
    ("seed", "metric"), [(213, "bars/bars"), (118, "rigid/bars"), (64, "rigid/rigid")]
)
def test_roots_beyond_double_precision_are_rescued(seed, metric):
    found = singdist.critical_points(*problem("generic", seed), metric)
    assert len(found) == found.expected


@pytest.mark.parametrize(
    ("metric", "variety", "cause"),
    [
        ("plate/plate", "leg1", "unknown variety"),
        ("rigid/plate", "base_collinear", "keeps that body rigid"),
    ],
)
def test_a_variety_that_does_not_apply(metric, variety, cause):
    with pytest.raises(singdist.SingdistError, match=cause):
        singdist.critical_points(PAPER, POSE, metric, variety)
