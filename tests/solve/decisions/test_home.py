import numpy as np
import pytest
from scipy.optimize import minimize
from support import PAPER

import singdist
from singdist import SingdistError, SingdistWarning, home_pose
from singdist.errors import InputError

BOUNDS = ((2, 8), (1, 5), (-np.pi, np.pi))


def assert_best(robot, bounds, metric, tolerance):
    """Neither a grid nor a climb from its best point, or from home, may pass the upper bound."""
    home, (low, high) = home_pose(robot, bounds, metric, tolerance), np.transpose(bounds)
    assert home.converged and home.distance <= home.upper_bound <= home.distance * (1 + tolerance)
    assert robot.reachable(home.pose) and (low <= home.pose).all() and (home.pose <= high).all()

    def loss(pose):
        return -singdist.distance(robot, pose, metric).distance if robot.reachable(pose) else 0

    assert -loss(home.pose) == pytest.approx(home.distance)
    grid = singdist.workspace_map(robot, bounds, [9 if n else 1 for n in high - low], metric)
    i, j, k = np.unravel_index(np.nanargmax(grid.distance), grid.distance.shape)
    for start in (home.pose, (grid.x[i], grid.y[j], grid.theta[k])):
        climb = minimize(loss, start, method="Nelder-Mead", bounds=bounds, options={"maxfev": 150})
        assert -climb.fun <= home.upper_bound
    return home


@pytest.mark.parametrize("metric", ["plate/plate", "rigid/bars", "pose"])
def test_the_papers_robot(metric):
    assert assert_best(PAPER, BOUNDS, metric, 0.02).cells < 10_000


def test_strokes_that_exclude_the_middle_and_the_free_optimum():
    robot = singdist.RPR(PAPER.base, PAPER.platform, stroke=[(7.5, 9), (1, 6), (1, 9)])
    assert not robot.reachable(np.mean(BOUNDS, axis=1))
    home = assert_best(robot, BOUNDS, "pose", 0.01)
    assert home.upper_bound < home_pose(PAPER, BOUNDS, "pose").distance


def test_a_3rrr_whose_first_centres_are_unreachable(rrr):
    bounds = ((10, 70), (-30, 15), (1.4, 1.6))
    assert not rrr.reachable(np.mean(bounds, axis=1))
    assert_best(rrr, bounds, "plate/plate", 0.05)


def test_a_plateau_ends_at_once():
    home = home_pose(PAPER, BOUNDS, "bars/bars", 1e-6)
    assert home.distance == pytest.approx(0.46807561) and home.converged and home.cells < 50


def test_a_design_that_is_singular_everywhere_ends_at_once():
    home = home_pose(singdist.RPR([(0, 0), (4, 0), (9, 0)], PAPER.platform), BOUNDS, "bars/plate")
    assert home.distance <= home.upper_bound <= home.floor and home.converged and home.cells == 1


def test_bounds_may_have_no_width():
    assert assert_best(PAPER, (*BOUNDS[:2], (1, 1)), "plate/plate", 1e-3).pose[2] == 1
    point = home_pose(PAPER, ((3, 3), (1, 1), (0.5, 0.5)), tolerance=1e-6)
    assert point.pose.tolist() == [3, 1, 0.5] and point.converged and point.cells == 1


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_huge_bounds_shrink_to_the_strokes_and_to_one_turn():
    robot = singdist.RPR(PAPER.base, PAPER.platform, stroke=(1, 8))
    home = home_pose(robot, [(-1e60, 1e60)] * 3, "pose", 0.05)
    near = home_pose(robot, ((-8, 8), (-8, 8), (0, 2 * np.pi)), "pose", 0.05)
    assert home.converged and near.distance <= home.upper_bound <= 1.05 * near.upper_bound


def test_huge_bounds_without_strokes_are_given_up_early():
    with pytest.warns(SingdistWarning, match="far wider than the robot"):
        home = home_pose(PAPER, ((-1e4, 1e4), (-1e4, 1e4), (0, 1)), "pose")
    assert not home.converged and home.cells < 2000
    assert home.upper_bound > singdist.distance(PAPER, (5, 1, 1), "pose").distance


def test_the_bound_still_holds_when_the_cells_run_out():
    counts = []
    with pytest.warns(SingdistWarning, match="not ruled out.*ran out of cells"):
        home = home_pose(PAPER, BOUNDS, "pose", max_cells=20, progress=counts.append)
    assert not home.converged and sum(counts) == home.cells <= 20
    assert home.upper_bound > home_pose(PAPER, BOUNDS, "pose").distance > home.distance


def test_a_result_that_is_not_sure_is_never_the_home_pose(doubt):
    truth = home_pose(PAPER, BOUNDS, "pose")
    doubt(lambda poses: poses[:, 2] < 0)
    with pytest.warns(SingdistWarning, match="only an upper bound"):
        home = home_pose(PAPER, BOUNDS, "pose")
    assert home.pose[2] >= 0 > truth.pose[2] and home.upper_bound >= truth.distance
    with pytest.raises(SingdistError, match="no reachable pose with a sure distance"):
        home_pose(PAPER, (*BOUNDS[:2], (-2, -1)), "pose")


def test_bad_input(rrr):
    with pytest.raises(InputError, match="no pose within the bounds is reachable"):
        home_pose(rrr, ((60, 70), (0, 9), (-4, 4)))
    with pytest.raises(InputError, match="tolerance must be at least"):
        home_pose(PAPER, BOUNDS, tolerance=0)
    with pytest.raises(InputError, match="unknown metric"):
        home_pose(rrr, BOUNDS, "pose")
