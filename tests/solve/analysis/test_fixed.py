"""The fixed-pose distances and the cylinder, against brute force on the determinant itself."""

import numpy as np
import pytest
from support import PAPER, paper_motion, reference

import singdist
from singdist import fixed_orientation_distance, fixed_position_distance, singularity_free_cylinder

KINDS = (
    "generic",
    "similar",
    "nearly similar",
    "congruent",
    "mirrored",
    "collinear base",
    "both collinear",
    "double base joint",
    "double platform joint",
    "two parallel legs",
    "tiny platform",
    "long legs",
    "remote tool",
)
LINES = singdist.RPR([(0, 0), (5, 0), (9, 0)], [(0, 0), (1, 0), (3, 0)])
SIMILAR = singdist.RPR(PAPER.base, 0.3 * PAPER.base)


def problems(kind, count):
    rng = np.random.default_rng(KINDS.index(kind))
    for _ in range(count):
        base, platform = rng.normal(size=(2, 3, 2))
        pose = rng.uniform(-3, 3, 3)
        match kind:
            case "similar":
                platform = 0.4 * base
            case "nearly similar":
                platform = 0.4 * base + platform * 10.0 ** rng.integers(-12, -2)
            case "congruent":
                platform = base
            case "mirrored":
                platform = base * (1, -1)
            case "collinear base":
                base[:, 1] = 0
            case "both collinear":
                base[:, 1] = platform[:, 1] = 0
            case "double base joint":
                base[1] = base[0]
            case "double platform joint":
                platform[2] = platform[1]
            case "two parallel legs":
                platform[1], pose[2] = platform[0] + base[1] - base[0], 0
            case "tiny platform":
                platform *= 1e-4
            case "long legs":
                pose[:2] *= 1000
            case "remote tool":
                platform += 20
        yield singdist.RPR(base, platform), pose


def determinant(robot, poses):
    """V, straight from the paper's matrix."""
    points = robot.configuration(np.reshape(poses, (-1, 3)))
    base, legs = points[:, :3], points[:, 3:] - points[:, :3]
    moments = base[..., :1] * legs[..., 1:] - base[..., 1:] * legs[..., :1]
    return np.linalg.det(np.concatenate([legs, moments], axis=-1))


def assert_singular(robot, pose):
    longest = np.ptp(robot.configuration(pose), axis=0).max()
    sizes = np.ptp(robot.base, axis=0).max() * np.ptp(robot.platform, axis=0).max()
    assert abs(determinant(robot, pose)[0]) <= 1e-9 * sizes * longest**2


def assert_free(robot, pose, radius, turns):
    """V keeps its sign on rings up to just inside `radius`, after each turn."""
    shifts = np.outer([0.3, 0.6, 0.9, 0.99, 1 - 1e-5], np.exp(1j * np.linspace(0, 2 * np.pi, 500)))
    shifts, turns = np.broadcast_arrays(radius * shifts[..., None], turns)
    signs = np.sign(determinant(robot, pose + np.stack([shifts.real, shifts.imag, turns], axis=-1)))
    assert abs(signs.sum()) == len(signs)


@pytest.mark.parametrize("row", reference("pose"), ids=lambda row: row["name"])
@pytest.mark.parametrize(("scale", "far"), [(1, 0), (1e-9, 0), (1e9, 0), (1, 1e6), (1e-50, 10)])
def test_reference_values(row, scale, far):
    robot = singdist.RPR(scale * np.add(row["base"], far), scale * np.array(row["platform"]))
    pose = np.add(row["pose"], (far, far, 0)) * (scale, scale, 1)
    turned, moved = fixed_position_distance(robot, pose), fixed_orientation_distance(robot, pose)
    assert turned.distance == pytest.approx(row["fixed_position"], rel=1e-7)
    assert moved.distance / scale == pytest.approx(row["fixed_orientation"], rel=1e-7)
    cylinder = singularity_free_cylinder(robot, pose[:2], (pose[2], pose[2]))
    assert cylinder.radius / scale == pytest.approx(row["fixed_orientation"], rel=1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_no_smaller_turn_is_singular(kind):
    for robot, pose in problems(kind, 12):
        found = fixed_position_distance(robot, pose)
        turns = np.linspace(-1, 1, 2001) * min(found.distance * (1 - 1e-6), np.pi)
        signs = np.sign(determinant(robot, pose + np.outer(turns, (0, 0, 1))))
        assert abs(signs.sum()) == len(signs)
        if found.distance < np.inf:
            assert abs(found.pose - pose) == pytest.approx([0, 0, found.distance])
            assert_singular(robot, found.pose)


@pytest.mark.parametrize("kind", KINDS)
def test_no_shorter_shift_is_singular(kind):
    for robot, pose in problems(kind, 12):
        found = fixed_orientation_distance(robot, pose)
        assert found.pose[2] == pose[2]
        assert np.linalg.norm(found.pose - pose) == pytest.approx(found.distance)
        assert_singular(robot, found.pose)
        assert_free(robot, pose, found.distance, 0.0)


@pytest.mark.parametrize("kind", KINDS)
def test_the_cylinder_is_free_and_touches(kind):
    radii = []
    for (robot, pose), reach in zip(problems(kind, 4), (0.02, 0.1, 0.3, 0.8), strict=True):
        found = singularity_free_cylinder(robot, pose[:2], (pose[2] - reach, pose[2] + reach))
        assert abs(found.pose[2] - pose[2]) <= reach + 1e-15
        assert np.linalg.norm(found.pose[:2] - pose[:2]) == pytest.approx(found.radius)
        assert_singular(robot, found.pose)
        if found.radius:
            assert_free(robot, pose, found.radius, np.linspace(-reach, reach, 21))
        radii.append(found.radius)
    assert max(radii) > 0


def test_the_cylinder_can_touch_inside_its_range():
    found = singularity_free_cylinder(PAPER, (2, 2), (0.5, 2.2))
    assert 0.5 < found.pose[2] < 2.2
    thetas = np.append(np.linspace(0.5, 2.2, 41), found.pose[2] + np.array([-1e-3, 1e-3]))
    assert found.radius <= min(
        fixed_orientation_distance(PAPER, (2, 2, theta)).distance for theta in thetas
    )


def test_a_radius_that_is_the_same_at_every_orientation():
    """With a double base joint on the axis, the platform's first side must pass through it."""
    robot = singdist.RPR([(0, 0), (0, 0), (50, 0)], [(-1, 0.25), (1, 0.25), (0, 3)])
    assert singularity_free_cylinder(robot, (0, 0), (-1, 1)).radius == pytest.approx(0.25)


def test_a_full_turn_leaves_the_papers_robot_no_cylinder():
    assert singularity_free_cylinder(PAPER, paper_motion(0.85)[:2], (-50, 50)).radius == 0


def test_one_singular_orientation_leaves_no_cylinder():
    found = singularity_free_cylinder(SIMILAR, (4, 3), (-0.3, 0.7))
    assert (found.radius, found.pose[2]) == (0, pytest.approx(0, abs=1e-14))


@pytest.mark.parametrize("tilt", np.linspace(0, 3, 12))
@pytest.mark.parametrize("theta", [0, np.pi])
def test_a_double_line(tilt, theta):
    """V is a multiple of y², so it never changes sign."""
    turn = np.array([[np.cos(tilt), np.sin(tilt)], [-np.sin(tilt), np.cos(tilt)]])
    robot = singdist.RPR(LINES.base @ turn, LINES.platform @ turn)
    found = fixed_orientation_distance(robot, (*((2, 3) @ turn), theta))
    assert found.distance == pytest.approx(3, rel=1e-7)
    assert found.pose[:2] == pytest.approx((2, 0) @ turn, abs=1e-6)


def test_a_pair_of_lines():
    robot = singdist.RPR([(0, 0), (0, 0), (5, 0)], [(0, 0), (0, 2), (1, 0)])
    assert fixed_orientation_distance(robot, (3, 1, 0)).distance == pytest.approx(1)
    assert fixed_orientation_distance(robot, (-2, 7, 0)).distance == pytest.approx(2)
    assert fixed_orientation_distance(robot, (2, 2, 0)).distance == pytest.approx(2)


@pytest.mark.parametrize("theta", [1, 1e-3, 1e-6, 1e-9, 1e-12])
@pytest.mark.parametrize("position", [(0, 0), (3, 4)])
def test_a_circle_from_its_centre_and_as_it_shrinks(theta, position):
    """Congruent triangles on the unit circle are singular on a circle of radius 2 sin(theta/2)."""
    corners = [(1, 0), (0, 1), (-1, 0)]
    found = fixed_orientation_distance(singdist.RPR(corners, corners), (*position, theta))
    expected = abs(np.hypot(*position) - 2 * np.sin(theta / 2))
    assert found.distance == pytest.approx(expected, rel=1e-7, abs=1e-15)


def test_a_turn_that_touches_without_crossing():
    """At theta = 0, V and its derivative both vanish on the circle of singular positions."""
    corners = np.array([(1, 0), (0, 1), (-1, 0)])
    found = fixed_position_distance(singdist.RPR(corners, corners / 4), (0.45, 0.6, 0.4))
    assert found.distance == pytest.approx(0.4)


def test_no_orientation_is_singular():
    robot = singdist.RPR([(0, 5), (4, 2), (-1, -3)], [(-3, 3), (-2, -1), (-3, 6)])
    found = fixed_position_distance(robot, (-1, -1, 0))
    assert (found.distance, found.pose) == (np.inf, None)
    cylinder = singularity_free_cylinder(robot, (-1, -1), (-10, 10))
    assert cylinder.radius > 0
    assert_free(robot, np.array([-1, -1, 0]), cylinder.radius, np.linspace(-np.pi, np.pi, 60))


@pytest.mark.parametrize("measure", [fixed_position_distance, fixed_orientation_distance])
@pytest.mark.parametrize(
    ("robot", "pose"),
    [
        (PAPER, (5.5, 0, 0)),
        (PAPER, (0, 0, 1)),
        (SIMILAR, (1, 2, 0)),
        (SIMILAR, (1, 2, np.pi)),
        (singdist.RPR(LINES.base, 0.7 * LINES.base), (1, 2, 0)),
    ],
)
def test_a_singular_pose_is_its_own_nearest(measure, robot, pose):
    found = measure(robot, pose)
    assert (found.distance, tuple(found.pose)) == (0, pose)


def test_bad_input():
    rrr = singdist.RRR(PAPER.base, PAPER.platform, 4, 4)
    for call, arguments, cause in [
        (fixed_position_distance, (rrr, (4, 2, 0)), "fixed_position_distance .* 3-RPR only"),
        (fixed_orientation_distance, (rrr, (4, 2, 0)), "3-RPR only"),
        (fixed_orientation_distance, (PAPER, (4, 2)), "three numbers"),
        (singularity_free_cylinder, (rrr, (4, 2), (0, 1)), "3-RPR only"),
        (singularity_free_cylinder, (PAPER, (4, 2, 0), (0, 1)), "two numbers"),
        (singularity_free_cylinder, (PAPER, (4, 2), (1, 0)), "low <= high"),
    ]:
        with pytest.raises(singdist.SingdistError, match=cause):
            call(*arguments)
