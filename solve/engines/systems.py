"""Loads what was generated for a system."""

import json
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np

from singdist import generated
from singdist.arrays import Complexes

GENERATED = Path(generated.__file__).parent


@cache
def evaluator(name: str) -> ModuleType:
    """The system's facts and numpy evaluators."""
    return import_module(f"singdist.generated.evaluators.{name}")


@cache
def start_solutions(name: str) -> tuple[Complexes, Complexes]:
    """A generic complex parameter point, and all roots there."""
    stored = json.loads((GENERATED / "start" / f"{name}.json").read_bytes())
    return np.array(stored["parameters"]).view(complex), np.array(stored["roots"]).view(complex)
