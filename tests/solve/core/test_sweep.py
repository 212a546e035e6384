import pickle
import signal
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_context

import numpy as np
import pytest
from support import PAPER, paper_motion

import singdist
from singdist.core import rows
from singdist.core.model import model_of

MOTION = paper_motion(np.linspace(0, 2 * np.pi, 90))
DENSE = paper_motion(np.linspace(2.9, 3.2, 150))


def assert_same(first, second):
    for name in ("distance", "signed", "variety", "closest", "status", "gradient"):
        assert np.array_equal(getattr(first, name), getattr(second, name)), name


@pytest.mark.parametrize("metric", singdist.METRICS)
def test_the_papers_motion_is_complete_and_equals_single_calls(metric):
    swept = singdist.sweep(PAPER, MOTION, metric)
    assert set(swept.status) == {"complete"}
    for pose, row in zip(MOTION, swept, strict=True):
        single = singdist.distance(PAPER, pose, metric)
        assert (row.variety, row.metric, row.by_variety.keys()) == (
            single.variety,
            metric,
            single.by_variety.keys(),
        )
        assert row.signed == pytest.approx(single.signed, abs=1e-13)
        np.testing.assert_allclose(row.closest, single.closest, atol=1e-10)


def test_threads_executors_and_history_change_no_bit():
    first = singdist.sweep(singdist.RPR(PAPER.base, PAPER.platform), DENSE, "rigid/bars", threads=1)
    singdist.sweep(PAPER, MOTION[::-1], "rigid/bars")
    assert_same(first, singdist.sweep(PAPER, DENSE, "rigid/bars", threads=5))
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        assert_same(first, singdist.sweep(PAPER, DENSE, "rigid/bars", executor=pool))


def test_one_new_robot_serves_many_threads_at_once():
    robot = singdist.RPR(PAPER.base, PAPER.platform)
    with ThreadPoolExecutor(8) as pool:
        results = list(pool.map(lambda pose: singdist.distance(robot, pose, "bars/rigid"), MOTION))
    for pose, result in zip(MOTION, results, strict=True):
        assert_same(result, singdist.distance(PAPER, pose, "bars/rigid"))


def test_results_can_be_pickled():
    swept = singdist.sweep(PAPER, MOTION[:3], "bars/bars")
    for result in (swept, swept[-1], singdist.distance(PAPER, MOTION[1])):
        copy = pickle.loads(pickle.dumps(result))
        assert_same(result, copy)
        assert repr(copy) == repr(result)
        assert np.array_equal(
            copy.by_variety["parallel"].closest, result.by_variety["parallel"].closest
        )


def test_no_poses_and_progress():
    empty = singdist.sweep(PAPER, np.empty((0, 3)))
    assert (len(empty), empty.closest.shape) == (0, (0, 6, 2))
    counts = []
    singdist.sweep(PAPER, DENSE, progress=counts.append)
    assert counts == [64, 64, 22]


def test_the_stop_flag_ends_a_block():
    model = model_of(PAPER, "points")
    table = np.full((len(MOTION), rows.width(model)), np.nan)
    rows.solve(PAPER, model, MOTION, "native", table, stop=b"\1")
    assert np.isnan(table).all()


def test_ctrl_c_ends_a_sweep_that_would_take_hours():
    script = """
import signal, numpy as np, singdist
signal.signal(signal.SIGINT, signal.default_int_handler)
robot = singdist.RPR([(0, 0), (4, 0), (10, 0)], [(0, 0), (2, 0), (3, 0)])
poses = np.random.default_rng(0).uniform(1, 5, (3_000_000, 3))
singdist.sweep(robot, poses, "rigid/rigid", threads=1, progress=lambda n: print(n, flush=True))
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], **pipes) as child:
        try:
            assert child.stdout.readline() == "64\n"
            child.send_signal(signal.SIGINT)
            later, errors = child.communicate(timeout=60)
        finally:
            child.kill()
    assert "KeyboardInterrupt" in errors
    assert len(later.split()) < 50
