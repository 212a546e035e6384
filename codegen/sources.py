"""Every generated file that must regenerate byte for byte, by its path under generated/."""

from pprint import pformat

import sympy as sp

from singdist.codegen import functions
from singdist.codegen.functions import Stationarity
from singdist.codegen.printing import NOTICE, lanes_c, python, real_c
from singdist.symbolic.layouts import Angle
from singdist.symbolic.robots import ROBOTS
from singdist.symbolic.systems import SYSTEMS, System


def evaluator(system: System, equations: Stationarity) -> str:
    """The Python module of one system."""
    layout = system.layout
    entries: dict[object, tuple[int, int]] = {}
    for index, symbol in enumerate(system.gram):
        entries.setdefault(symbol, divmod(index, layout.size))
    facts = {
        "NAME": system.name,
        "INDEX": SYSTEMS.index(system),
        "ROOTS": system.roots,
        "UNKNOWNS": tuple(map(str, system.unknowns)),
        "PARAMETERS": tuple(map(str, system.parameters)),
        "VECTORS": layout.vectors,
        "TURNS": layout.turns,
        "FIXED": layout.fixed,
        "GRAM_ENTRIES": tuple(entries.values()),
        "DESIGN": len(system.design),
    }
    header = (
        f'"""{system.summary}\n\n{NOTICE}\n\n'
        "The coordinates are VECTORS between points, then TURNS of rigid bodies. The parameters are\n"
        "the target's coordinates, their partners, the GRAM_ENTRIES of the reduced Gram matrix, and\n"
        'DESIGN pairs of a number and its partner.\n"""\n\nfrom typing import Any\n\n'
    )
    constants = "".join(f"{k} = {pformat(v, width=80, compact=True)}\n" for k, v in facts.items())
    parts = (equations.evaluate(), equations.rate(), equations.coordinates())
    return "\n\n".join([header + constants, *map(python, parts)])


def kernel(system: System, equations: Stationarity) -> str:
    """The tracker's two functions: one for any change of parameters, one for a change of pose."""
    parts = (
        equations.newton("any", len(system.parameters)),
        equations.newton("pose", 2 * system.layout.size),
    )
    header = f"/* {system.summary}\n * {NOTICE} */\n"
    return "\n".join([header, *(lanes_c(part, system.name) for part in parts)])


def kernel_table() -> str:
    includes = "".join(f'#include "{system.name}.h"\n' for system in SYSTEMS)
    rows = "".join(f"    {{{system.name}_any, {system.name}_pose}},\n" for system in SYSTEMS)
    return f"/* {NOTICE} */\n\n{includes}\nstatic const sd_kernel kernels[][2] = {{\n{rows}}};\n"


def _samples(angle: Angle) -> int:
    """One more than the degree in the chart's parameter, with a multiplier linear in it."""
    return 2 * angle.degree + 2 if angle.turns else 3


def _angle(angle: Angle) -> str:
    directs = -1 if angle.directs is None else angle.directs
    turns, samples = sum(1 << k for k in angle.turns), _samples(angle)
    return f"{{{directs}, {turns}, {angle.degree if turns else 0}, {samples}, bernstein{samples}}}"


def _bernstein(samples: int) -> str:
    """The matrix from a polynomial's values at evenly spaced points to its control points."""
    n = samples - 1
    basis = sp.Matrix(samples, samples, lambda i, k: sp.binomial(n, k) * i**k * (n - i) ** (n - k))
    rows = (", ".join(f"{x.p}.0 / {x.q}" for x in row) for row in (basis.inv() * n**n).tolist())
    return f"static const double bernstein{samples}[] = {{\n    " + ",\n    ".join(rows) + ",\n};\n"


def _system_row(system: System, provided: list[str]) -> str:
    layout = system.layout
    fields: dict[str, object] = {
        "unknowns": len(system.unknowns),
        "parameters": len(system.parameters),
        "roots": system.roots,
        "coordinates": layout.size,
        "vectors": len(system.vectors),
        "scalars": len(system.scalars),
        "turns": len(system.turns),
    }
    if "slice" in provided:
        angles = map(_angle, layout.angles)
        fields |= {"angles": len(layout.angles), "angle": f"{{{', '.join(angles)}}}"}
    fields |= {name: f"{system.name}_{name}" for name in provided}
    return "    {\n" + "".join(f"        .{k} = {v},\n" for k, v in fields.items()) + "    },\n"


def system_table() -> str:
    """Each system's sizes, and the real functions that the lower bound needs."""
    parts, rows = [f'/* {NOTICE} */\n\n#include <math.h>\n\n#include "system.h"\n'], ""
    parts += map(_bernstein, sorted({_samples(a) for s in SYSTEMS for a in s.layout.angles}))
    for system in SYSTEMS:
        real = []
        if system.constraint is not None:
            real.append(functions.constraint(system.layout))
            real += functions.slices(system.layout) if system.layout.angles else []
        parts += [real_c(function, system.name) for function in real]
        rows += _system_row(system, [function.name for function in real])
    table = f"const sd_system sd_systems[] = {{\n{rows}}};\n\nconst int sd_system_count = {len(SYSTEMS)};\n"
    return "\n".join([*parts, table])


def robots() -> str:
    """The robot descriptions as plain data, each Gram matrix as integers over a denominator."""
    described = {}
    for kind, robot in ROBOTS.items():
        metrics = {}
        for name, metric in robot.metrics.items():
            denominator, numerators = metric.gram.to_DM().clear_denoms(convert=True)
            metrics[name] = {
                "gram": [[int(entry) for entry in row] for row in numerators.to_list()],
                "denominator": int(denominator.element),
                "rigid": metric.rigid,
                "fixed": metric.fixed,
                "singular": robot.singular[name],
            }
        varieties = {name: (v.condition, v.points) for name, v in robot.varieties.items()}
        described[kind] = {"bodies": robot.bodies, "varieties": varieties, "metrics": metrics}
    text = pformat(described, width=100, sort_dicts=False, compact=True).replace("\n", "\n    ")
    return (
        f'"""Metrics and varieties of each kind of robot.\n\n{NOTICE}\n"""\n\n'
        f"from typing import Any\n\nROBOTS: dict[str, Any] = (\n    {text}\n)\n"
    )


def sources() -> dict[str, str]:
    files = {
        "robots.py": robots(),
        "c/kernels.h": kernel_table(),
        "c/systems.c": system_table(),
        "evaluators/__init__.py": f'"""A module for each system.\n\n{NOTICE}\n"""\n',
    }
    for system in SYSTEMS:
        files[f"evaluators/{system.name}.py"] = evaluator(system, Stationarity(system))
        files[f"c/{system.name}.h"] = kernel(system, Stationarity(system))
    return files
