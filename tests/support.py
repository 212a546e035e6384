"""The paper's example and the reference values, for all tests."""

import json
from pathlib import Path

import numpy as np

import singdist

ROOT = Path(__file__).parent.parent
PAPER = singdist.RPR(base=[(0, 0), (11, 0), (5, 7)], platform=[(0, 0), (3, 0), (1, 2)])


def paper_motion(phi):
    """The paper's pose for each value of its motion parameter."""
    phi = np.asarray(phi, dtype=float)
    return np.stack([(11 - 6 * np.sin(phi)) / 2, (3 - 3 * np.cos(phi)) / 2, phi], axis=-1)


def reference(name):
    """The rows of tests/data/<name>_cases.jsonl."""
    lines = (ROOT / "tests" / "data" / f"{name}_cases.jsonl").read_text().splitlines()
    return [json.loads(line) for line in lines]
