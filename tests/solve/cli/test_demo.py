import csv

import numpy as np
from PIL import Image
from support import ROOT

from singdist import METRICS
from singdist.cli.demo import paper_example
from singdist.files.robots import load_motion


def test_demo_is_the_example_file():
    robot, motion = paper_example()
    stored_robot, stored = load_motion(ROOT / "examples" / "paper.toml")
    assert robot == stored_robot
    assert np.array_equal(motion.poses, stored.poses)


def test_demo_writes_900_complete_results_and_the_pictures(cli, folder):
    result = cli("demo --out new/folder")
    out = folder / "new" / "folder"
    table = list(csv.DictReader((out / "distances.csv").read_text().splitlines()))
    assert [(r["metric"], r["status"]) for r in table] == [(m, "complete") for m in METRICS] * 90
    assert f"{float(table[129]['distance']):.7f}" == "0.7504856"  # `points` at pose 12 of 0..89
    assert result.stdout.count("90 complete") == 10 and result.stderr == ""
    with Image.open(out / "distances.png") as figure:
        assert figure.format == "PNG"
    assert "rigid/bars" in (out / "report.html").read_text()


def test_folder_that_is_a_file(cli):
    assert "cannot make the folder" in cli("demo --out paper.toml", status=2).stderr
