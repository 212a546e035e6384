import pickle

import numpy as np
import pytest
from support import PAPER

import singdist

BODIES = (PAPER.base, PAPER.platform)


def test_the_platform_turns_about_its_frames_origin():
    expected = [(0, 0), (11, 0), (5, 7), (2, 1), (2, 4), (0, 2)]
    np.testing.assert_allclose(PAPER.configuration((2, 1, np.pi / 2)), expected, atol=1e-15)
    assert PAPER.configuration([(2, 1, 0)] * 4).shape == (4, 6, 2)


def test_an_elbow_of_plus_one_lies_to_the_left():
    robot = singdist.RRR(*BODIES, proximal=5, distal=5, elbows=(1, -1, 1))
    np.testing.assert_allclose(robot.configuration((6, 0, 0))[:2], [(3, 4), (10, np.sqrt(24))])


def test_reach_and_strokes():
    limited = singdist.RPR(*BODIES, stroke=(1, 8))
    assert limited.reachable([(4, 2, 0), (0.5, 0, 0), (9, 0, 0)]).tolist() == [True, False, False]
    elbowed = singdist.RRR(*BODIES, proximal=5, distal=3)
    assert elbowed.reachable([(4, 2, 0), (1, 1, 0), (9, 0, 0)]).tolist() == [True, False, False]
    with pytest.raises(singdist.SingdistError, match="leg 1 has both anchors in one point"):
        singdist.RRR(*BODIES, 9, 9).configuration((0, 0, 0))


@pytest.mark.parametrize(
    "robot", [PAPER, singdist.RRR(*BODIES, 5, (4, 5, 6), (1, -1, 1), unit="mm", stroke=(1, 9))]
)
def test_robots_are_immutable_values(robot):
    singdist.distance(robot, (4, 2, 0.3))
    stored = pickle.dumps(robot)
    copy = pickle.loads(stored)
    assert len(stored) < 1000
    assert (copy, hash(copy)) == (robot, hash(robot))
    assert eval(repr(robot), vars(singdist)) == robot != singdist.RPR(*BODIES[::-1])
    with pytest.raises(ValueError, match="read-only"):
        robot.base[0, 0] = 1
    with pytest.raises(AttributeError):
        robot.base = robot.platform


def test_the_callers_arrays_stay_theirs():
    base = PAPER.base.copy()
    robot = singdist.RPR(base, PAPER.platform)
    base[0, 0] = 5
    assert robot == PAPER


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (
            lambda: singdist.RPR(PAPER.base.T, PAPER.platform),
            r"base must be three points.*\(2, 3\)",
        ),
        (
            lambda: singdist.RPR(PAPER.base, [(0, 0), (1, np.nan), (2, 2)]),
            r"platform\[1, 1\] is nan",
        ),
        (lambda: singdist.RPR(PAPER.base, [(1, 2)] * 3), "platform is collapsed to one point"),
        (
            lambda: singdist.RPR([(0.3, 0), (0.1 + 0.2, 0), (0.3, 0)], PAPER.platform),
            "base is collapsed",
        ),
        (lambda: singdist.RPR(*BODIES, unit=3), "unit must be text"),
        (lambda: singdist.RPR(*BODIES, stroke=(5, 2)), "stroke of leg 1"),
        (lambda: singdist.RRR(*BODIES, (1, 0, 1), 1), "proximal lengths must be positive"),
        (lambda: singdist.RRR(*BODIES, 1, 1, (1, 0, 1)), r"must be \+1 or -1"),
    ],
)
def test_a_bad_design_names_its_cause(make, cause):
    with pytest.raises(singdist.SingdistError, match=cause):
        make()
