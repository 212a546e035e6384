import numpy as np
import pytest
from support import ROOT

from singdist.codegen import start_solutions
from singdist.codegen.sources import sources
from singdist.engines import systems
from singdist.symbolic.systems import SYSTEMS

GENERATED = ROOT / "generated"


def test_generated_files_are_current():
    files = sources()
    stale = [
        name for name, text in files.items() if (GENERATED / name).read_bytes() != text.encode()
    ]
    assert stale == [], "run `make generate`"
    stored = {
        p.relative_to(GENERATED).as_posix() for p in GENERATED.rglob("*.*") if p.suffix != ".pyc"
    }
    assert stored == {*files, "__init__.py", *(f"start/{system.name}.json" for system in SYSTEMS)}


def test_the_seeded_ab_initio_run_finds_the_stored_roots():
    parameters, roots = start_solutions.find(systems.evaluator("collinear_rigid"))
    stored_parameters, stored = systems.start_solutions("collinear_rigid")
    np.testing.assert_allclose(parameters, stored_parameters, rtol=1e-14)
    np.testing.assert_allclose(roots, stored, rtol=1e-9)


def test_the_ab_initio_run_refuses_a_wrong_count(monkeypatch):
    module = systems.evaluator("collapsed_rigid")
    monkeypatch.setattr(module, "ROOTS", 3)
    with pytest.raises(ArithmeticError, match="found 2 roots, expected 3"):
        start_solutions.find(module)
