"""What format 1 stored keeps its meaning in every release."""

import csv
import json
import shutil

import numpy as np
import pytest
from support import PAPER, ROOT, reference

import singdist
from singdist.files.robots import load_motion

FROZEN = ROOT / "tests" / "data" / "format1"
POSES = [(3, 2, np.pi / 3), (3.5, 2, 5 * np.pi / 12), (4, 2, np.pi / 2)]
SWEEP = "sweep rpr.toml --metric plate/plate --metric bars/bars"


def test_rpr_file():
    robot, motion = load_motion(FROZEN / "rpr.toml")
    np.testing.assert_allclose([robot.base, robot.platform], [PAPER.base, PAPER.platform])
    assert (robot.unit, robot.stroke.tolist()) == ("mm", [[1, 20]] * 3)
    np.testing.assert_allclose(motion.poses, POSES)


def test_rrr_file():
    robot, motion = load_motion(FROZEN / "rrr.json")
    expected = reference("rrr")[0]["configuration"]
    np.testing.assert_allclose(robot.configuration(motion.poses[-1]), expected)
    assert robot.stroke[:, 0].tolist() == [8, 9, 10]


def test_stored_sweep_is_a_pose_table():
    np.testing.assert_allclose(singdist.load_poses(FROZEN / "sweep.csv"), POSES)


def assert_kept(old, new):
    if isinstance(old, dict):
        for key in old.keys() - {"method"}:  # how a result was settled may improve
            assert_kept(old[key], new[key])
    elif isinstance(old, list):
        for pair in zip(old, new, strict=True):
            assert_kept(*pair)
    else:
        assert new == (pytest.approx(old, rel=1e-7, abs=1e-9) if isinstance(old, float) else old)


def parse_csv(text):
    return [
        {name: float(cell) if cell[-1:].isdigit() else cell for name, cell in row.items()}
        for row in csv.DictReader(text.splitlines())
    ]


@pytest.mark.parametrize(
    ("name", "line", "parse"),
    [
        ("sweep.csv", SWEEP, parse_csv),
        ("sweep.json", f"{SWEEP} --json", json.loads),
        ("distance.json", "distance rrr.json --pose 20 10 pi/2 --json", json.loads),
    ],
)
def test_results_keep_their_keys_and_values(cli, folder, name, line, parse):
    shutil.copytree(FROZEN, folder, dirs_exist_ok=True)
    assert_kept(parse((FROZEN / name).read_text()), parse(cli(line).stdout))
