"""The 3-RRR: three legs of two links each."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from singdist.arrays import Floats, real_array
from singdist.errors import InputError
from singdist.robots.robot import Robot

# A leg may overshoot its reach by this share and count as straight: rounding moves it that far.
REACH_SLACK = 1e-13


def _per_leg(values: ArrayLike, name: str) -> Floats:
    if np.isscalar(values):
        values = np.full(3, values)
    return real_array(values, name, (3,), "one number, or one for each of the three legs")


def _links(lengths: ArrayLike, name: str) -> Floats:
    links = _per_leg(lengths, name)
    if (links <= 0).any():
        raise InputError(f"{name} lengths must be positive; got {links.tolist()}")
    return links


@dataclass(frozen=True, eq=False, repr=False, init=False)
class RRR(Robot):
    """A 3-RRR robot. Its nine points are the elbows, the platform anchors and the base anchors."""

    kind = "RRR"
    metrics = ("plate/plate",)

    proximal: Floats
    """(3,): the links from the base anchors to the elbows."""
    distal: Floats
    """(3,): the links from the elbows to the platform anchors."""
    elbows: tuple[int, ...]
    """+1 where the elbow lies left of the line from base anchor to platform anchor, else −1."""

    def __init__(
        self,
        base: ArrayLike,
        platform: ArrayLike,
        proximal: ArrayLike,
        distal: ArrayLike,
        elbows: ArrayLike = (1, 1, 1),
        *,
        unit: str | None = None,
        stroke: ArrayLike | None = None,
    ) -> None:
        super().__init__(base, platform, unit=unit, stroke=stroke)
        sides = _per_leg(elbows, "elbows")
        if (np.abs(sides) != 1).any():
            raise InputError(f"each of elbows must be +1 or -1; got {sides.tolist()}")
        self._set(
            proximal=_links(proximal, "proximal"),
            distal=_links(distal, "distal"),
            elbows=tuple(int(side) for side in sides),
        )

    def _reach(self) -> Floats:
        """(3, 2): the spans that the links allow. A span of zero leaves the elbow undetermined."""
        longest = self.proximal + self.distal
        slack = REACH_SLACK * longest
        shortest = np.maximum(np.abs(self.proximal - self.distal) - slack, slack)
        return np.stack([shortest, longest + slack], axis=-1)

    def _span_limits(self) -> Floats:
        stroke, reach = super()._span_limits(), self._reach()
        return np.stack([np.maximum(stroke, reach)[:, 0], np.minimum(stroke, reach)[:, 1]], axis=-1)

    def _configuration(self, poses: Floats) -> Floats:
        spans = self._spans(poses)
        low, high = self._reach().T
        if not (within := (low <= spans) & (spans <= high)).all():
            raise self._unreachable(poses, spans, *np.argwhere(~within)[0])
        anchors = self._platform_anchors(poses)
        first, second = self.proximal, self.distal
        along = (spans**2 + (first - second) * (first + second)) / (2 * spans)
        aside = self.elbows * np.sqrt(np.maximum((first - along) * (first + along), 0))
        x, y = np.moveaxis((anchors - self.base) / spans[..., None], -1, 0)
        elbows = self.base + np.stack([along * x - aside * y, along * y + aside * x], axis=-1)
        return np.concatenate([elbows, anchors, np.broadcast_to(self.base, anchors.shape)], axis=-2)

    def _unreachable(self, poses: Floats, spans: Floats, *where: int) -> InputError:
        *row, leg = where
        x, y, theta = poses[tuple(row)]
        first, second = self.proximal[leg], self.distal[leg]
        span = spans[where]
        cause = (
            "has both anchors in one point, which leaves its elbow undetermined"
            if max(span, abs(first - second)) <= 2 * REACH_SLACK * (first + second)
            else f"would have to span {span:.10g}, but reaches from {abs(first - second):.10g} "
            f"to {first + second:.10g}"
        )
        return InputError(
            f"pose ({x:.10g}, {y:.10g}, {theta:.10g}) is unreachable: leg {leg + 1} {cause}"
        )
