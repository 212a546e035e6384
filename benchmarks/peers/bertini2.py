"""Bertini 2's double-precision tracker, run by bertini_worker.py in another interpreter."""

import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from peers.cases import Answer, Case
from singdist.engines.polynomials import Polynomials

SCRIPT = Path(__file__).resolve().with_name("bertini_worker.py")
BEND = 0.5  # real roots merge between two real poses, so a warm start bends around them


def _setup(warm: bool) -> dict[str, Any]:
    """The fastest settings that were found: no end game, and no adaptive precision."""
    return {
        "predictor": "HeunEuler" if warm else "RKCashKarp45",
        "tolerance": 1e-5 if warm else 1e-4,
        "newton": {"max_num_newton_iterations": 3},
        "stepping": {
            "initial_step_size": "1" if warm else "0.1",
            "max_step_size": "1",
            "consecutive_successful_steps_before_stepsize_increase": 2,
            "max_num_steps": 2000,
            "frequency_of_CN_estimation": 1000,
        },
    }


def _pairs(numbers: Any) -> Any:
    return np.stack([np.real(numbers), np.imag(numbers)], axis=-1).tolist()


def _homotopy(case: Case, warm: bool) -> dict[str, Any]:
    parameters, roots = case.neighbour if warm else case.seed
    start, end = (Polynomials.of(case.system, p) for p in (parameters, case.parameters))
    equations = [
        [[*_pairs([first.get(key, 0), last.get(key, 0)]), key] for key in first | last]
        for first, last in zip(start.equations, end.equations, strict=True)
    ]
    return {
        "variables": start.variables,
        "equations": equations,
        "roots": _pairs(start.extended(roots)),
        "bend": BEND if warm else 0,
        "setup": _setup(warm),
    }


def _run(python: str, homotopies: list[Any]) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:  # for any log that Bertini leaves
        run = subprocess.run(
            [python, SCRIPT],
            input=json.dumps(homotopies),
            capture_output=True,
            text=True,
            cwd=folder,
        )
    if run.returncode:
        raise OSError((run.stderr.strip() or f"exit status {run.returncode}").splitlines()[-1])
    return json.loads(run.stdout.splitlines()[-1])


def version(python: str) -> str:
    """Raises OSError if that interpreter cannot run Bertini."""
    return _run(python, [])["version"]


def solve(cases: list[Case], python: str, warm: bool = False) -> list[Answer]:
    answers = _run(python, [_homotopy(case, warm) for case in cases])["answers"]
    return [
        case.judge(
            np.array(a["roots"]).view(complex)[:, : len(case.system.UNKNOWNS), 0], a["seconds"]
        )
        for case, a in zip(cases, answers, strict=True)
    ]
