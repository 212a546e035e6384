"""Seeded families of robots and poses: generic ones, and each kind that breaks genericity.

Points are complex numbers here. A family takes a random generator and returns the base, the
platform, and the pose as a position and an angle.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.optimize import brentq

import singdist

Problem = tuple[Any, Any, complex, float]
EQUILATERAL = np.exp(2j * np.pi * np.arange(3) / 3)


def _points(random: Generator, count: int = 3) -> Any:
    return random.uniform(-1, 1, count) + 1j * random.uniform(-1, 1, count)


def _turn(random: Generator) -> complex:
    return complex(np.exp(2j * np.pi * random.random()))


def _small(random: Generator, most: float = 3, least: float = 12) -> float:
    return float(10 ** -random.uniform(most, least))


def _posed(random: Generator, base: Any, platform: Any) -> Problem:
    return base, platform, complex(*random.uniform(-1.5, 1.5, 2)), random.uniform(-np.pi, np.pi)


def _either_way(random: Generator, first: Any, second: Any) -> Problem:
    order = random.permutation(3)
    return _posed(random, *random.permutation([first[order], second[order]]))


def _line(random: Generator) -> Any:
    return random.uniform(-1, 1, 3) * random.choice([1, _turn(random)])


def _any_of(random: Generator, *families: Callable[[Generator], Problem]) -> Problem:
    return families[random.integers(len(families))](random)


def generic(random: Generator) -> Problem:
    return _posed(random, _points(random), random.uniform(0.2, 1) * _points(random))


def equilateral(random: Generator) -> Problem:
    other = (
        random.uniform(0.1, 1)
        * [EQUILATERAL, EQUILATERAL.conj(), _points(random)][random.integers(3)]
    )
    return _either_way(random, EQUILATERAL * _turn(random), other)


def similar(random: Generator) -> Problem:
    body = _points(random)
    image = body if random.random() < 0.7 else body.conj()
    return _either_way(
        random, body, image * random.uniform(0.1, 1) * random.choice([1, _turn(random)])
    )


def congruent(random: Generator) -> Problem:
    body = _points(random) if random.random() < 0.8 else EQUILATERAL
    return _either_way(random, body, body if random.random() < 0.7 else body.conj())


def collinear(random: Generator) -> Problem:
    line = _line(random)
    other = [_points(random), _line(random), line * random.uniform(0.1, 1), line][
        random.integers(4)
    ]
    return _either_way(random, line, other)


def double_joints(random: Generator) -> Problem:
    other = _points(random)[[[0, 1, 2], [0, 1, 1], [0, 0, 2]][random.integers(3)]]
    return _either_way(random, _points(random)[[0, 0, 2]], other)


def _special(random: Generator) -> Problem:
    return _any_of(random, equilateral, similar, congruent, collinear, double_joints)


def nearly_special(random: Generator) -> Problem:
    base, platform, position, angle = _special(random)
    away = _small(random)
    return base + away * _points(random), platform + away * _points(random), position, angle


def three_decimals(random: Generator) -> Problem:
    base, platform, position, angle = _any_of(random, _special, symmetric_pose)
    unit = random.choice([1, 10, 100])
    return np.round(unit * base, 3), np.round(unit * platform, 3), unit * position, angle


def symmetric_pose(random: Generator) -> Problem:
    """Threefold symmetry, exact or slightly broken, at any angle or a round one."""
    angle = random.choice([random.uniform(-np.pi, np.pi), random.integers(12) * np.pi / 6])
    ratio = random.choice([random.uniform(0.1, 1.5), 0.25, 0.5, 1])
    return (
        EQUILATERAL,
        ratio * EQUILATERAL,
        random.choice([0, _small(random)]) * _turn(random),
        angle,
    )


def whole_numbers(random: Generator) -> Problem:
    """Small integers and quarter turns, which meet in every sort of coincidence."""
    while True:
        base, platform, shift = random.integers(-2, 3, (3, 3)) + 1j * random.integers(-2, 3, (3, 3))
        if len(set(base)) > 1 and len(set(platform)) > 1:
            return base, platform, shift[0], random.integers(4) * np.pi / 2


def _design(random: Generator) -> Problem:
    return _any_of(random, generic, _special)


def _determinant(base: Any, anchors: Any) -> float:
    legs = anchors - base
    return float(np.linalg.det([legs.real, legs.imag, (base.conj() * legs).imag]))


def nearly_singular(random: Generator) -> Problem:
    """On a singularity, or from 1e-3 to 1e-12 off it."""
    angles = np.linspace(0, 2 * np.pi, 13) + random.random()
    while True:
        base, platform, position, _ = _design(random)

        def value(angle: float, b: Any = base, p: Any = platform, t: complex = position) -> float:
            return _determinant(b, t + np.exp(1j * angle) * p)

        if (crossings := np.flatnonzero(np.diff(np.sign([value(a) for a in angles])))).size:
            k = random.choice(crossings)
            angle = brentq(value, angles[k], angles[k + 1], xtol=1e-16)
            return (
                base,
                platform,
                position,
                angle + random.choice([0, 1e-12, _small(random), -_small(random)]),
            )


def short_leg(random: Generator) -> Problem:
    base, platform, _, angle = _design(random)
    leg, length = random.integers(3), random.choice([0, _small(random, 1), _small(random, 1, 4)])
    return (
        base,
        platform,
        base[leg] - np.exp(1j * angle) * platform[leg] + length * _turn(random),
        angle,
    )


def parallel_legs(random: Generator) -> Problem:
    base, platform, _, angle = _design(random)
    offsets = np.exp(1j * angle) * platform - base
    if random.random() < 0.3:
        legs = _turn(random) * random.uniform(0.3, 2, 3) + random.choice(
            [0, _small(random)]
        ) * _points(random)
        return base, base + legs, 0, 0
    i, j = random.permutation(3)[:2]
    return base, platform, random.uniform(-2, 2) * (offsets[j] - offsets[i]) - offsets[i], angle


def singular_points(random: Generator) -> Problem:
    """Near a singular point of V = 0: the paper's four cases, and two that need a fixed design."""
    base, line, point = _points(random), _line(random).real + 0j, _points(random, 1)[0]
    rays = np.array([0, *random.uniform(0.2, 2, 2)])
    base, anchors = [
        (line, _line(random).real + 0j),
        (np.array([*line[:2], point]), np.array([*random.uniform(-1, 1, 2), point])),
        (base, np.array([*base[:2], point])),
        (base, base[0] + rays * (base - base[0])),
        (np.array([0, 4, 4j]) / 4, np.array([2 + 2j, 4 + 2j, 2 + 4j]) / 4),
        (np.array([0, 1, 0j]), np.array([1j, 2, 2j])),
    ][random.integers(6)]
    away = random.choice([_small(random, 0, 3), _small(random)])
    return base, anchors, away * _turn(random), away * random.choice([0, random.uniform(-1, 1)])


def scaled(random: Generator) -> Problem:
    base, platform, position, angle = _design(random)
    unit = 10 ** random.uniform(-9, 9)
    return unit * base, unit * platform, unit * position, angle


def far_origin(random: Generator) -> Problem:
    base, platform, position, angle = _design(random)
    here, there = (
        10 ** random.uniform(2, 6) * _turn(random),
        10 ** random.uniform(0, 3) * _turn(random),
    )
    return base + here, platform + there, position + here - np.exp(1j * angle) * there, angle


def long_legs(random: Generator) -> Problem:
    base, platform, _, angle = _design(random)
    return (
        base,
        platform,
        random.choice([1000, 10 ** random.uniform(1, 3.5)]) * _turn(random),
        angle,
    )


def tiny_body(random: Generator) -> Problem:
    base, platform, _, _ = _design(random)
    return _either_way(random, base, _small(random, 2, 6) * platform)


FAMILIES = {
    family.__name__.replace("_", " "): family
    for family in (
        generic,
        equilateral,
        similar,
        congruent,
        collinear,
        double_joints,
        nearly_special,
        three_decimals,
        symmetric_pose,
        whole_numbers,
        nearly_singular,
        short_leg,
        parallel_legs,
        singular_points,
        scaled,
        far_origin,
        long_legs,
        tiny_body,
    )
}


def problem(family: str, seed: int) -> tuple[singdist.RPR, tuple[float, float, float]]:
    """The robot and the pose that this seed gives."""
    base, platform, position, angle = FAMILIES[family](
        np.random.default_rng([seed, *family.encode()])
    )
    robot = singdist.RPR(*(np.stack([body.real, body.imag], axis=1) for body in (base, platform)))
    return robot, (float(np.real(position)), float(np.imag(position)), float(angle))
