"""The point of a conic that is nearest to the origin.

A conic is the zero set of q(x) = (x, 1)ᵀ Q (x, 1), for a symmetric 3 × 3 matrix Q. Points are
complex numbers, in a unit that makes the problem's size about 1.
"""

import numpy as np

from singdist.arrays import Complexes, Floats

# A slope this small moves nothing, but it breaks the tie between two equally near points.
TIE_BREAK = 1e-40
# Halving the exponent's range this often narrows [TIE_BREAK², 1/TIE_BREAK²] to one double.
BISECTIONS = 62


def lowered(conics: Floats, amount: Floats | float) -> Floats:
    """The matrices of q − amount."""
    result = conics.copy()
    result[..., 2, 2] -= amount
    return result


def nearest_nonpositive(conics: Floats) -> Complexes:
    """The nearest point with q ≤ 0 for each matrix, or infinity where there is none.

    With q = xᵀAx + 2bᵀx + c, the point −(A + μ)⁻¹b minimises q over the disc that it bounds,
    for any μ ≥ 0 that makes A + μ positive definite. There q grows with μ, so bisection finds the
    smallest disc on which q reaches zero: the global minimum, whatever the conic's type.
    """
    outside = conics[..., 2, 2] > 0
    scaled = conics / np.where(outside, conics[..., 2, 2], 1)[..., None, None]
    curvatures, axes = np.linalg.eigh(scaled[..., :2, :2])
    slopes = np.einsum("...ij,...i->j...", axes, scaled[..., :2, 2])
    slopes = np.where(abs(slopes) < TIE_BREAK, TIE_BREAK, slopes)
    curvatures = np.moveaxis(curvatures, -1, 0)
    shifted = curvatures - np.minimum(curvatures[0], 0)

    def reached(excess: Floats) -> np.ndarray:
        x = -slopes / (shifted + excess)
        return ((curvatures * x + 2 * slopes) * x).sum(axis=0) <= -1

    low, high = np.full(outside.shape, TIE_BREAK**2), np.full(outside.shape, TIE_BREAK**-2)
    for _ in range(BISECTIONS):
        middle = np.sqrt(low * high)
        beyond = reached(middle)
        low, high = np.where(beyond, middle, low), np.where(beyond, high, middle)
    x, y = np.einsum("...ij,j...->i...", axes, -slopes / (shifted + low))
    return np.where(outside, np.where(reached(low), x + 1j * y, np.inf), 0)


def nearest_zero(conic: Floats, noise: float) -> complex:
    """The nearest point of one conic whose values are known to ±noise.

    Rounding can lift a double line or a tiny ellipse clear of zero. So the nearest dip to within
    `noise` of zero counts too, and is followed along its ray to a root or to its lowest point.
    """
    if abs(conic[2, 2]) <= noise:
        return 0j
    conic = conic * np.sign(conic[2, 2])
    crossing, dip = nearest_nonpositive(np.stack([conic, lowered(conic, noise)]))
    ray = np.array([dip.real, dip.imag])
    a, b, c = ray @ conic[:2, :2] @ ray, ray @ conic[:2, 2], conic[2, 2]
    stretch = c / (np.sqrt(b * b - a * c) - b) if b * b >= a * c else -b / a
    return complex(min(crossing, stretch * dip, key=abs))
