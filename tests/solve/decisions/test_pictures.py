import io

import numpy as np
import pytest
from matplotlib.contour import ContourSet
from matplotlib.figure import Figure
from support import PAPER

import singdist
from singdist.errors import InputError
from singdist.plots import plot_design, plot_home, plot_map, plot_path


def legend(figure):
    """The legend's labels, once the figure has been drawn."""
    figure.savefig(io.BytesIO(), format="png", dpi=30)
    return [text.get_text() for text in figure.legends[0].get_texts()]


def line(ax, label):
    return next(line for line in ax.lines if line.get_label() == label)


def test_the_path_shows_its_verdict_margin_and_worst_pose():
    robot = singdist.RPR(PAPER.base, PAPER.platform, unit=r"$\mm")
    check = singdist.check_path(robot, [(3, 1, 1), (4, 3, 1)], margin=2)
    figure = plot_path(robot, check, Figure())
    (ax,) = figure.axes
    assert "margin 2" in legend(figure) and ax.get_title().startswith("Not safe")
    assert line(ax, "worst pose").get_xydata().tolist() == [
        [check.position + 1, check.clearance[1]]
    ]
    assert ax.get_ylim()[1] > 2 and r"($\mm)" in ax.get_ylabel()


def test_the_maps_curve_is_singular_and_its_pixels_are_in_place():
    grid = singdist.workspace_map(PAPER, ((-2, 13), (-3, 9), (0.8, 1.2)), (31, 25, 2), "pose")
    figure = plot_map(PAPER, grid, Figure())
    assert legend(figure) == ["singular curve"]
    for k, ax in enumerate(figure.axes[:2]):
        assert np.array_equal(ax.images[0].get_array(), grid.signed[..., k].T)
        assert ax.images[0].get_extent() == [-2.25, 13.25, -3.25, 9.25]
        points = (
            next(c for c in ax.collections if isinstance(c, ContourSet)).get_paths()[0].vertices
        )
        poses = np.column_stack([points, np.full(len(points), grid.theta[k])])
        assert singdist.sweep(PAPER, poses, "pose").distance.max() < 0.1


@pytest.mark.parametrize(
    ("x", "shape", "labels"),
    [
        ((0, 30), (9, 9), ["leg straight or folded", "out of reach"]),
        ((15, 15), (1, 9), ["out of reach"]),
        ((80, 90), (3, 3), ["out of reach"]),
    ],
)
def test_the_map_of_a_3rrr_shows_its_reach(rrr, x, shape, labels):
    grid = singdist.workspace_map(rrr, (x, (-5, 25), (1.57, 1.57)), shape)
    assert legend(plot_map(rrr, grid, Figure())) == labels


def test_home_is_marked_also_in_bounds_without_width():
    home = singdist.home_pose(PAPER, ((3, 3), (1, 2), (1, 1)))
    figure = plot_home(PAPER, home, Figure())
    assert "closest singular configuration" in legend(figure)
    for ax in figure.axes[:2]:
        assert line(ax, "home position").get_xydata().tolist() == [home.pose[:2].tolist()]


def test_the_design_shows_both_versions():
    design = singdist.optimize_design(PAPER, (3, 1, 1), {"base3": ((4, 4), (8, 8))})
    figure = plot_design(PAPER, design, Figure())
    assert {"before", "after", "allowed range"} <= set(legend(figure))
    assert [line.get_xydata()[2].tolist() for line in figure.axes[0].lines] == [[5, 7], [4, 8]]


@pytest.mark.parametrize("plot", [plot_path, plot_map, plot_home, plot_design])
def test_another_kind_of_result_is_refused(plot):
    with pytest.raises(InputError, match="need a result of singdist"):
        plot(PAPER, singdist.distance(PAPER, (3, 1, 1)), Figure())
