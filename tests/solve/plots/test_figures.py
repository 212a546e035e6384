"""examples/figures.py draws what the docs list, with the paper's numbers."""

import re
import runpy

import pytest
from PIL import Image
from support import ROOT

SCRIPT = runpy.run_path(str(ROOT / "examples" / "figures.py"))
# The distances in the panels' titles. The paper truncates its last digit, and the titles round it.
DISTANCES = {
    "closest_points_metric": [0.7504856],
    "closest_parallel": [
        0.6361978,
        0.5144090,
        0.5906717,
        0.5657648,
        0.4540501,
        0.5252268,
        0.5129871,
        0.4330084,
        0.5356181,
    ],
    "regression_line": [0.5735791, 0.5195729, 0.46807561],
    "fixed_position_and_orientation": [0.8739952, 3.1545964],
}


@pytest.mark.parametrize("name", SCRIPT["FIGURES"])
def test_each_panel_is_drawn_and_labelled(name):
    figure = SCRIPT["FIGURES"][name]()
    assert figure.axes
    assert all(ax.lines and ax.get_xlabel() and ax.get_ylabel() for ax in figure.axes)
    if name in DISTANCES:
        titles = (re.search(r": ([\d.]+)", ax.get_title()) for ax in figure.axes)
        shown = [float(match[1]) for match in titles if match]
        assert shown == pytest.approx(DISTANCES[name], abs=1.5e-7)
    assert re.search(rf"^\|.*`{name}`", (ROOT / "docs" / "plots.md").read_text("utf-8"), re.M)


def test_the_command_writes_a_picture(tmp_path, monkeypatch):
    monkeypatch.setattr("sys.argv", ["figures.py", str(tmp_path / "new"), "overview"])
    SCRIPT["main"]()
    with (
        Image.open(tmp_path / "new" / "overview.png") as made,
        Image.open(ROOT / "docs" / "images" / "overview.png") as kept,
    ):
        assert made.size == kept.size
