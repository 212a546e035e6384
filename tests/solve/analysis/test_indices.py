"""The nine indices against reference values, their definitions and their limits."""

import numpy as np
import pytest
from support import PAPER, paper_motion, reference

import singdist
from singdist.analysis.indices import CHUNK, NAMES

# Each index is proportional to this power of length.
DIMENSION = {"M": 1, "IR": 1, "V": 4, "MCN": 1}
WIDE = singdist.RPR([(0, 0), (4, 0), (9, 1)], [(0, 0), (4, 0), (5, 2)])


@pytest.mark.parametrize("row", reference("pose"), ids=lambda row: row["name"])
def test_reference_values(row):
    found = singdist.indices(singdist.RPR(row["base"], row["platform"]), [row["pose"]])
    assert list(found) == list(row["indices"])
    assert {name: column[0] for name, column in found.items()} == pytest.approx(
        row["indices"], rel=1e-10
    )


def test_rows_agree_with_single_poses_across_chunks():
    poses = paper_motion(np.linspace(0, 6, CHUNK + 3))
    columns = singdist.indices(PAPER, poses)
    for row in (0, 1, CHUNK - 1, CHUNK, CHUNK + 2):
        single = singdist.indices(PAPER, poses[row])
        assert single == pytest.approx({name: columns[name][row] for name in NAMES}, rel=1e-12)
    assert all(c.shape == (0,) for c in singdist.indices(PAPER, np.empty((0, 3))).values())


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_scale_and_origin(scale):
    pose, far = paper_motion(0.85), np.array([3e5, -7e5])
    robot = singdist.RPR(scale * (PAPER.base + far), scale * PAPER.platform)
    found = singdist.indices(robot, [*(scale * (pose[:2] + far)), pose[2]])
    for name, value in singdist.indices(PAPER, pose).items():
        assert found[name] / scale ** DIMENSION.get(name, 0) == pytest.approx(value, rel=1e-8)


@pytest.mark.parametrize(
    ("robot", "pose"),
    [
        pytest.param(PAPER, (5.5, 0, 0), id="two legs on one line"),
        pytest.param(PAPER, (0, 0, 1), id="a leg of no length"),
        pytest.param(singdist.RPR(PAPER.base, PAPER.base), (0.1, 0.7, 0), id="all parallel"),
        pytest.param(singdist.RPR(PAPER.base, PAPER.base), (0, 0, 0), id="no legs at all"),
        pytest.param(singdist.RPR(PAPER.base, PAPER.base / 3), (1, 2, np.pi), id="similar"),
        pytest.param(
            singdist.RPR([(0, 0), (5, 0), (9, 0)], [(0, 0), (1, 0), (3, 0)]),
            (2, 0, 0),
            id="aligned",
        ),
    ],
)
def test_all_are_zero_at_a_singular_pose(robot, pose):
    assert singdist.indices(robot, pose) == dict.fromkeys(NAMES, 0)


def test_zero_is_the_limit_at_a_singular_pose():
    near, nearer = (singdist.indices(PAPER, paper_motion(phi)) for phi in (1e-6, 1e-8))
    for name in NAMES:
        assert 0 < abs(nearer[name]) < abs(near[name]) / 50


def test_two_parallel_legs_give_the_limit():
    parallel = singdist.indices(WIDE, (0, 3, 0))
    assert parallel["IR"] == pytest.approx(4 / 2)
    for turn in (-1e-9, 1e-9):
        assert singdist.indices(WIDE, (0, 3, turn)) == pytest.approx(parallel, rel=1e-7)


def test_incircle_of_a_right_triangle():
    """The legs lie on the sides of the 3-4-5 triangle."""
    robot = singdist.RPR([(1, 0), (0, 1), (4, 0)], [(2, 0), (0, 2), (0, 3)])
    assert singdist.indices(robot, (0, 0, 0))["IR"] == pytest.approx(1)


@pytest.mark.parametrize("row", reference("rrr"), ids=lambda row: row["name"])
def test_an_rrr_has_the_indices_of_its_distal_links(row):
    robot = singdist.RRR(*(row[k] for k in ("base", "platform", "proximal", "distal", "elbows")))
    locked = singdist.RPR(row["configuration"][:3], row["platform"])
    expected = singdist.indices(locked, row["pose"])
    assert singdist.indices(robot, row["pose"]) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("robot", "poses", "cause"),
    [(PAPER, [(1, 2)], "shape"), (PAPER, [(1, 2, np.nan)], "finite"), ("a.toml", (1, 2, 3), "RPR")],
)
def test_bad_input(robot, poses, cause):
    with pytest.raises(singdist.SingdistError, match=cause):
        singdist.indices(robot, poses)
