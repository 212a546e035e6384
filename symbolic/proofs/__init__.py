"""Proofs of the paper's statements, from the definitions that the generator uses."""

from singdist.symbolic.proofs import (
    collinearity,
    definitions,
    errata,
    lemmas,
    regression,
    rigid_bodies,
    shortcuts,
    singular_points,
)

CLAIMS = (
    *definitions.CLAIMS,
    *lemmas.CLAIMS,
    *regression.CLAIMS,
    *singular_points.CLAIMS,
    *rigid_bodies.CLAIMS,
    *collinearity.CLAIMS,
    *shortcuts.CLAIMS,
    *errata.CLAIMS,
)
