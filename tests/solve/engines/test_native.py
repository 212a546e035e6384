"""The engine believes a set of roots only if it is full, and then only its real members."""

import numpy as np
import pytest
from support import PAPER, paper_motion

import singdist
from singdist.core.model import model_of
from singdist.engines import _native, native

POSE = paper_motion(0.8471710528)


@pytest.mark.parametrize("isa", _native.INSTRUCTION_SETS)
@pytest.mark.parametrize("metric", ["plate/plate", "bars/rigid", "rigid/rigid"])
def test_each_instruction_set_tracks_every_root(isa, metric, monkeypatch):
    monkeypatch.setenv("SINGDIST_ISA", isa)
    robot = singdist.RPR(PAPER.base, PAPER.platform)
    poses = paper_motion(np.r_[1:6:5j, 2:2.1:20j])
    swept = singdist.sweep(robot, poses, metric)
    assert _native.INSTRUCTION_SETS[model_of(robot, metric).isa] == isa
    assert set(swept.by_variety["parallel"].method) == {"roots"}
    monkeypatch.delenv("SINGDIST_ISA")
    np.testing.assert_allclose(
        swept.distance, singdist.sweep(PAPER, poses, metric).distance, rtol=1e-13
    )


@pytest.mark.parametrize("metric", ["plate/plate", "rigid/plate", "bars/rigid"])
def test_a_root_with_a_very_short_leg_is_kept(metric):
    """The fixed order of pivots alone loses one at 10, 21 and 150 of these poses."""
    swept = singdist.sweep(PAPER, paper_motion(np.linspace(0, 2 * np.pi, 3000)[1:-1]), metric)
    assert (swept.by_variety["parallel"].method == "bound").sum() <= 2


def test_an_unknown_instruction_set(monkeypatch):
    monkeypatch.setenv("SINGDIST_ISA", "mmx")
    with pytest.raises(singdist.SingdistError, match=r"'mmx'.*portable"):
        singdist.distance(singdist.RPR(PAPER.base, PAPER.platform), POSE)


def nearest_first(system, parameters):
    roots = native.find_roots(system, parameters)
    return roots[np.argsort(np.abs(roots[:, :10:2] - parameters[:5]).sum(axis=1))]


@pytest.mark.parametrize(
    ("tamper", "method"),
    [
        (lambda roots: roots, "roots"),
        (lambda roots: roots[1:], "bound"),
        (lambda roots: np.r_[roots[1:], roots[1:2]], "bound"),
        (lambda roots: np.r_[roots[1:], roots[:1] * np.nan], "bound"),
        (lambda roots: roots[:0], "bound"),
    ],
    ids=["intact", "missing", "merged", "not a number", "none"],
)
def test_a_lost_minimum_is_noticed_and_recovered(tamper, method, monkeypatch):
    monkeypatch.setattr(
        "singdist.core.rows.root_finder", lambda _: lambda *a: tamper(nearest_first(*a))
    )
    found = singdist.distance(PAPER, POSE, engine="other").by_variety["parallel"]
    assert (found.method, found.status) == (method, "complete")
    assert found.distance == pytest.approx(0.4540501, abs=1e-7)


def test_the_binding_checks_sizes_and_indices():
    x = np.zeros(11, complex)
    with pytest.raises(ValueError, match="bytes"):
        _native.newton(0, 0, x, x, x, x, x)
    with pytest.raises(ValueError, match="no system number 99"):
        _native.newton(0, 99, x, x, x, x, x)


def test_loading_the_engine_keeps_subnormal_numbers():
    singdist.distance(PAPER, POSE)
    assert np.finfo(float).tiny / np.float64(4) > 0
