"""A quick slice of `make stress`, and proof that its checks can fail."""

from dataclasses import replace

import multistart
import numpy as np
import pytest
import stress
from problems import FAMILIES
from support import PAPER, paper_motion

import singdist

POSE = paper_motion(0.8471710528)


@pytest.mark.parametrize("family", FAMILIES)
def test_every_kind_is_complete_and_right(family):
    start = 3 * list(FAMILIES).index(family)
    for seed in range(start, start + 8):
        counts, wrong = stress.check(family, seed, compared=seed < start + 3)
        assert wrong == []
        assert counts["complete"] == counts["problems"] == 11


@pytest.mark.parametrize("metric", stress.METRICS)
def test_the_independent_search_finds_the_papers_minima(metric):
    found = singdist.distance(PAPER, POSE, metric).by_variety["parallel"]
    searched = multistart.nearest(PAPER.configuration(POSE), metric, "parallel")
    assert searched == pytest.approx(found.distance, rel=1e-7)


def test_flaws_are_noticed():
    given = PAPER.configuration(POSE)
    rigid, soft = (
        singdist.distance(PAPER, POSE, m).by_variety["parallel"]
        for m in ("rigid/plate", "plate/plate")
    )
    short = replace(
        soft, distance=0.999 * soft.distance, closest=given + 0.999 * (soft.closest - given)
    )
    move = (soft.closest - given) @ [1, 1j]
    bent = replace(
        soft, distance=np.sqrt((move.conj() @ multistart.gram("rigid/plate") @ move).real)
    )
    assert stress.flaw(PAPER, POSE, "rigid/plate", "parallel", rigid) is None
    assert (
        stress.flaw(PAPER, POSE, "plate/plate", "parallel", rigid)
        == "is not at the stated distance"
    )
    assert stress.flaw(PAPER, POSE, "plate/plate", "parallel", short) == "is not singular"
    assert stress.flaw(PAPER, POSE, "rigid/plate", "parallel", bent) == "deforms a rigid body"


def test_an_overstated_distance_is_noticed(monkeypatch):
    true = multistart.nearest
    monkeypatch.setattr(multistart, "nearest", lambda *a, **k: (1 - 1e-6) * true(*a, **k))
    counts, wrong = stress.check("generic", 4, compared=True)
    assert counts["wrong"] == 1
    assert "but scipy found" in wrong[0]
