"""The C structures of native/isa.h, model.h, trail.h and solve.h, as numpy dtypes.

The binding checks each buffer's size against the real structure.
"""

from typing import Any

import numpy as np

UNKNOWNS, PARAMETERS, ROOTS, COORDINATES, SIDES = 11, 25, 88, 5, 4
POINTS, VARIETIES, PLACEMENT = 9, 4, 6
COUNTS = ("paths", "steps", "kernel_lanes", "tangent_lanes", "cells")


def _struct(**fields: Any) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


ROOT = _struct(x=(complex, UNKNOWNS), error=float, remaining=float)
PROBLEM = _struct(
    system=np.intc,
    seeded=np.intc,
    orientation=float,
    sides=(complex, SIDES),
    target=(complex, (COORDINATES, PLACEMENT)),
    gram=(complex, (COORDINATES, COORDINATES)),
    lift=(complex, (POINTS, COORDINATES)),
    seed=_struct(parameters=(complex, PARAMETERS), roots=(ROOT, ROOTS)),
)
MODEL = _struct(
    points=np.intc,
    varieties=np.intc,
    scale=float,
    origin=complex,
    pivot=complex,
    base=(complex, 3),
    platform=(complex, 3),
    proximal=(float, 3),
    distal=(float, 3),
    elbow=(float, 3),
    shortest=(float, 3),
    longest=(float, 3),
    place=(complex, (POINTS, PLACEMENT)),
    gram=(float, (POINTS, POINTS)),
    problem=(PROBLEM, VARIETIES),
)
TRAIL = _struct(
    full=np.intc,
    partner=(np.int8, ROOTS),
    parameters=(complex, PARAMETERS),
    motion=(complex, COORDINATES),
    drift=(complex, (ROOTS, UNKNOWNS)),
    roots=(ROOT, ROOTS),
)
MEMORY = _struct(
    work=_struct(**dict.fromkeys(COUNTS, np.longlong)),
    last=(TRAIL, VARIETIES),
)


def fill(struct: Any, **fields: Any) -> None:
    """Sets fields. An array that is smaller than its field goes into the leading corner."""
    for name, value in fields.items():
        if shape := np.shape(value):
            struct[name][tuple(map(slice, shape))] = value
        else:
            struct[name] = value
