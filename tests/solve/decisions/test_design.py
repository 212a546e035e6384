import numpy as np
import pytest
from support import PAPER, paper_motion

import singdist
from singdist import check_path, optimize_design
from singdist.decisions import design as design_module
from singdist.errors import InputError

TASK = paper_motion(np.linspace(0.6, 2.6, 5))
RANGES = {"base3": ((3, 7), (5, 9)), "platform3": ((1, 1), (1, 3))}


def test_a_real_gain_that_check_path_confirms():
    robot, counts = singdist.RPR(PAPER.base, PAPER.platform, unit="m", stroke=(1, 12)), []
    design = optimize_design(robot, TASK, RANGES, generations=4, progress=counts.append)
    assert design.improved and design.after.clearance[0] > 1.3 * design.before.clearance[1]
    assert design.before.clearance == check_path(robot, TASK).clearance
    assert design.after.clearance == check_path(design.robot, TASK).clearance
    assert sum(counts) == design.evaluations
    new = design.robot
    assert new.unit == "m" and np.array_equal(new.stroke, robot.stroke)
    assert np.array_equal([new.base[:2], new.platform[:2]], [robot.base[:2], robot.platform[:2]])
    for anchor, ranges in zip((new.base[2], new.platform[2]), RANGES.values(), strict=True):
        assert np.array_equal(anchor, np.clip(anchor, *np.transpose(ranges)))


def test_the_seed_alone_decides_the_result():
    def run(seed, threads):
        return optimize_design(
            PAPER, TASK, RANGES, "pose", seed=seed, generations=1, threads=threads
        ).robot

    assert run(1, 1) == run(1, 3) != run(2, 1)


def test_a_design_that_crosses_a_singularity_is_led_out_of_it():
    task = paper_motion(np.linspace(2.6, 3.15, 3))
    design = optimize_design(PAPER, task, {"base3": ((0, 11), (5, 9))}, "pose", generations=3)
    assert not design.before.safe and design.after.safe and design.improved


def test_the_strokes_hold_the_anchor_back():
    ranges = {"base3": ((5, 5), (7, 15))}
    free = optimize_design(PAPER, TASK, ranges, "points", generations=4)
    robot = singdist.RPR(PAPER.base, PAPER.platform, stroke=[(1, 12), (1, 12), (1, 7)])
    held = optimize_design(robot, TASK, ranges, "points", generations=4)
    assert held.improved and held.after.reachable
    assert 7 < held.robot.base[2, 1] < free.robot.base[2, 1]


def test_a_3rrr_keeps_its_links_and_its_reach(rrr):
    task = [(22, 10, 1.5), (24, 12, 1.5)]
    design = optimize_design(rrr, task, {"base3": ((-20, 20), (0, 0))}, generations=3)
    assert design.improved and design.after.safe
    assert design.robot.elbows == rrr.elbows and np.array_equal(design.robot.distal, rrr.distal)


def test_the_worst_pose_that_the_stations_miss_is_added(monkeypatch):
    monkeypatch.setattr(design_module, "STATIONS", 2)
    task = np.array([(-1, 5.5, 0.8), (11, 5.5, 0.8)])
    ranges = {"base3": ((5, 5), (4, 9))}
    design = optimize_design(PAPER, task, ranges, "pose", generations=3)
    monkeypatch.setattr(design_module, "ATTEMPTS", 1)
    once = optimize_design(PAPER, task, ranges, "pose", generations=3)
    assert design.evaluations > once.evaluations
    assert design.after.clearance[0] >= once.after.clearance[0]


def test_a_design_that_is_not_beaten_is_kept():
    plateau = {"base3": ((5, 5.1), (7, 7))}  # the platform's own collinearity is nearest
    design = optimize_design(PAPER, (5, 3, -1.57), plateau, "bars/bars", generations=1)
    assert design.robot is PAPER and design.after is design.before and not design.improved


def test_ranges_without_width_just_place_the_anchor():
    design = optimize_design(PAPER, TASK, {"base3": ((6, 6), (6, 6))})
    assert design.robot.base[2].tolist() == [6, 6] and design.evaluations == 0
    assert design.after.clearance[1] < design.before.clearance[0] and not design.improved


@pytest.mark.filterwarnings("ignore::singdist.SingdistWarning")
def test_results_that_are_not_sure_are_no_gain(doubt):
    doubt(lambda poses: np.ones(len(poses), bool))
    design = optimize_design(PAPER, TASK, RANGES, "pose", generations=1)
    assert not design.improved and not design.after.safe


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"ranges": {}}, "at least one anchor"),
        ({"ranges": {"base0": ((0, 1), (0, 1))}}, "unknown anchor 'base0'"),
        ({"ranges": {"base1": (0, 1)}}, "base1 must be"),
        ({"ranges": {"base1": ((0, 1), (1, 0))}}, "y runs from 1 down to 0"),
        ({"seed": -1}, "seed"),
        ({"generations": 0}, "generations"),
        ({"executor": "tcp"}, "executor must be"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(InputError, match=message):
        optimize_design(**{"robot": PAPER, "poses": TASK, "ranges": RANGES} | arguments)
