"""The same tests on each engine.

An engine that loses roots is covered by the lower bound, so every test also checks that the roots
gave the answer.
"""

import numpy as np
import pytest
from support import PAPER, paper_motion, reference

import singdist
from singdist.engines import phcpy

needs_phcpy = pytest.mark.skipif(not phcpy.available(), reason="python3-phcpy is not installed")
pytestmark = pytest.mark.parametrize("engine", ["native", pytest.param("phcpy", marks=needs_phcpy)])

POSE = paper_motion(0.8471710528)
AT_POSE = {
    "rigid/rigid": 0.6361978,
    "rigid/plate": 0.5144090,
    "rigid/bars": 0.5906717,
    "plate/rigid": 0.5657648,
    "plate/plate": 0.4540501,
    "plate/bars": 0.5252268,
    "bars/rigid": 0.5129871,
    "bars/plate": 0.4330084,
    "bars/bars": 0.5356181,
    "points": 0.7504856,
}
ON_LINES = singdist.RPR(base=[(0, 0), (11, 0), (5, 0)], platform=[(0, 0), (3, 0), (1, 0)])


def assert_by_roots(result):
    assert np.all(result.status == "complete")
    assert np.all(result.by_variety["parallel"].method == "roots")
    assert not any(np.any(each.method == "bound") for each in result.by_variety.values())


@pytest.mark.parametrize(
    ("metric", "count"), [("plate/plate", 50), ("rigid/plate", 80), ("rigid/rigid", 88)]
)
def test_all_roots_of_each_family_arrive(engine, metric, count):
    found = singdist.critical_points(PAPER, POSE, metric, engine=engine)
    assert len(found) == found.expected == count
    assert found.distance[0] == pytest.approx(AT_POSE[metric], abs=1e-7)

    anchors, legs = found.points[:, :3], found.points[:, 3:] - found.points[:, :3]
    moments = anchors[..., 0] * legs[..., 1] - anchors[..., 1] * legs[..., 0]
    spread = np.linalg.svd(np.dstack([legs, moments]), compute_uv=False)
    assert (spread[:, 2] < 1e-8 * spread[:, 0]).all()
    gaps = np.abs(found.points[:, None] - found.points).max(axis=(2, 3))
    assert (gaps > 1e-6).sum() == count * (count - 1)


@pytest.mark.parametrize(
    ("robot", "metric", "variety", "count"),
    [
        (PAPER, "rigid/bars", "platform_collinear", 8),
        (PAPER, "bars/rigid", "base_collinear", 8),
        (PAPER, "plate/bars", "platform_collinear", 2),
        (PAPER, "rigid/bars", "platform_collapsed", 2),
        (PAPER, "bars/bars", "base_collapsed", 1),
        (PAPER, "plate/plate", "aligned", 2),
        (ON_LINES, "rigid/plate", "aligned", 4),
        (ON_LINES, "rigid/rigid", "aligned", 8),
        (PAPER, "pose", "parallel", 32),
    ],
)
def test_all_roots_of_the_small_problems_arrive(engine, robot, metric, variety, count):
    found = singdist.critical_points(robot, POSE, metric, variety, engine)
    assert len(found) == found.expected == count
    assert found.is_real[0]


@pytest.mark.parametrize("metric", AT_POSE)
def test_the_papers_distances(engine, metric):
    result = singdist.distance(PAPER, POSE, metric, engine)
    assert_by_roots(result)
    assert result.by_variety["parallel"].distance == pytest.approx(AT_POSE[metric], abs=1e-7)


@pytest.mark.parametrize(
    ("metric", "expected"),
    [("rigid/bars", 0.5735791), ("plate/bars", 0.5195729), ("bars/bars", 0.46807561)],
)
def test_the_papers_counter_example(engine, metric, expected):
    pose = paper_motion(np.pi / 2)
    found = singdist.critical_points(PAPER, pose, metric, "platform_collinear", engine)
    assert len(found) == found.expected
    assert found.distance[0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize("metric", ["plate/plate", "rigid/bars", "rigid/rigid"])
def test_a_sweep_gives_the_reference_values(engine, metric):
    rows = [row for row in reference("rpr") if row["name"].startswith("example motion")]
    rows = [row for row in rows if row["distances"][metric]["parallel"] > 1e-3]
    rows = rows[:: len(rows) // 3][:3]
    swept = singdist.sweep(PAPER, [row["pose"] for row in rows], metric, engine=engine)
    assert_by_roots(swept)
    for variety, found in swept.by_variety.items():
        expected = [row["distances"][metric][variety] for row in rows]
        np.testing.assert_allclose(found.distance, expected, rtol=0, atol=1e-7)


def test_a_3_rrr(engine):
    row = reference("rrr")[0]
    robot = singdist.RRR(
        *(row[key] for key in ("base", "platform", "proximal", "distal", "elbows"))
    )
    result = singdist.distance(robot, row["pose"], engine=engine)
    assert_by_roots(result)
    found = {variety: each.distance for variety, each in result.by_variety.items()}
    assert found == pytest.approx(row["distances"], abs=1e-7)
    assert len(singdist.critical_points(robot, row["pose"], engine=engine)) == 50


def test_a_singular_pose_is_at_distance_zero(engine):
    result = singdist.distance(PAPER, paper_motion(0), engine=engine)
    assert (result.distance, result.status) == (0, "complete")
