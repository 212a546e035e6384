"""The engines that track roots: generated C, and PHCpack."""

from collections.abc import Callable
from importlib import import_module
from types import ModuleType

from singdist.arrays import Complexes
from singdist.errors import InputError

ENGINES = ("native", "phcpy")

RootFinder = Callable[[ModuleType, Complexes], Complexes]
"""From a system and its parameters to the roots that were found, one a row."""


def root_finder(engine: str) -> RootFinder:
    if not isinstance(engine, str) or engine not in ENGINES:
        raise InputError(f"unknown engine {engine!r:.80}; choose from {', '.join(ENGINES)}")
    return import_module(f"singdist.engines.{engine}").find_roots
