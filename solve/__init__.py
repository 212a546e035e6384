"""The true distance from a planar parallel robot to its nearest singularity.

The names in `__all__` and in `singdist.plots` are the public interface.
"""

from importlib import import_module
from typing import Any

from singdist.errors import SingdistError, SingdistWarning
from singdist.robots import RPR, RRR
from singdist.robots.rpr import METRICS

__version__ = "0.1.0"

# Loaded on first use, so that a control loop or a single command pays only for what it calls.
_LAZY = {
    "distance": "core.single",
    "Monitor": "core.single",
    "sweep": "core.sweep",
    "critical_points": "core.critical",
    "load": "files.robots",
    "load_poses": "files.poses",
    "indices": "analysis.indices",
    "fixed_position_distance": "analysis.fixed",
    "fixed_orientation_distance": "analysis.fixed",
    "singularity_free_cylinder": "analysis.cylinder",
    "check_path": "decisions.path",
    "workspace_map": "decisions.workspace",
    "home_pose": "decisions.home",
    "optimize_design": "decisions.design",
}

__all__ = ["METRICS", "RPR", "RRR", "SingdistError", "SingdistWarning", *_LAZY]


def __getattr__(name: str) -> Any:
    if name == "plots":
        return import_module("singdist.plots")
    if name not in _LAZY:
        raise AttributeError(f"module 'singdist' has no attribute {name!r}")
    globals()[name] = getattr(import_module(f"singdist.{_LAZY[name]}"), name)
    return globals()[name]


def __dir__() -> list[str]:
    return [*__all__, "plots"]
