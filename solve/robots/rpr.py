"""The 3-RPR: three telescopic legs."""

import numpy as np

from singdist.arrays import Floats
from singdist.robots.robot import Robot

METRICS = (
    *(f"{b}/{p}" for b in ("rigid", "plate", "bars") for p in ("rigid", "plate", "bars")),
    "points",
)


class RPR(Robot):
    """A 3-RPR robot, whose leg i joins `base[i]` to `platform[i]`.

    A pose (x, y, theta) places platform point p at R(theta) p + (x, y). Its six points are the
    base anchors, then the platform anchors.
    """

    kind = "RPR"
    metrics = METRICS

    def _configuration(self, poses: Floats) -> Floats:
        anchors = self._platform_anchors(poses)
        return np.concatenate([np.broadcast_to(self.base, anchors.shape), anchors], axis=-2)
