"""What a column's heading or a variable's name says: which quantity it is, and in what unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from singdist.errors import InputError

POSE = ("x", "y", "angle")

# For each quantity its usual names, then names that count only where no usual one is present.
_NAMES = {
    "x": ("x", "px xp xc cx tx xpos posx"),
    "y": ("y", "py yp yc cy ty ypos posy"),
    "angle": (
        "theta phi θ φ angle",
        "psi ψ alpha α gamma γ yaw heading orientation rotation rot rz rotz th ang winkel "
        "yawangle rotationangle orientationangle angletheta anglephi thetaz phiz anglez",
    ),
    "time": (
        "t time",
        "timestamp datetime stamp elapsed elapsedtime sec secs seconds millis zeit temps tiempo",
    ),
}
_ROLES = {
    name: (role, rank)
    for role, groups in _NAMES.items()
    for rank, group in enumerate(groups)
    for name in group.split()
}
# Words that may stand beside a name without changing its meaning, as in pos_x or "X position".
_FILLERS = {"pos", "position", "pose", "platform", "coord", "coordinate", "tcp", "ee", "p"}

_METRE = "meter meters metre metres"
_UNIT_SPELLINGS = {
    "deg": "° degs degree degrees degrés grados",
    "rad": "rads radian radians",
    "m": _METRE,
    **{
        f"{symbol}m": " ".join(prefix + word for word in _METRE.split())
        for symbol, prefix in {"k": "kilo", "d": "deci", "c": "centi", "m": "milli"}.items()
    },
    "um": "μm micron microns micrometer micrometers micrometre micrometres",
    "nm": "nanometer nanometers nanometre nanometres",
    "in": "inch inches",
    "ft": "foot feet",
}
_UNITS = {word: unit for unit, more in _UNIT_SPELLINGS.items() for word in (unit, *more.split())}
LENGTH_UNITS = _UNIT_SPELLINGS.keys() - {"deg", "rad"}
OTHER_ANGLE_UNITS = {"mrad", "mdeg", "gon", "rev", "revs", "turn", "turns", "arcmin", "arcsec"}
_TIME_UNITS = {"s", "sec", "secs", "seconds", "ms", "us", "μs", "ns", "min", "h", "utc"}
KNOWN_UNITS = _UNITS.keys() | OTHER_ANGLE_UNITS | _TIME_UNITS | {"grad"}

# No name of a column that we read is this long.
_LONGEST_HEADING = 200


def _folded(text: str) -> str:
    return unicodedata.normalize("NFKC", re.sub("[º˚]", "°", text)).casefold()


def unit_named(text: str) -> str:
    """One spelling for each unit: "Millimetres" and "[mm]" are "mm"."""
    word = _folded(text).strip("()[]{}. \t").removeprefix("in ")
    return _UNITS.get(word, word)


@dataclass(frozen=True)
class Heading:
    """A column's name, understood."""

    text: str
    role: str | None = None
    """"x", "y", "angle", "time", or None for any other column."""
    unit: str | None = None
    rank: int = 0
    """Among columns of one role, the lowest rank is read."""


def heading(text: str) -> Heading:
    """Understands names such as `x (mm)`, `phi [deg]`, `theta_deg`, `posX` and `t / s`."""
    text = text.strip()
    if len(text) > _LONGEST_HEADING or re.search(r"/ ?(s|sec|min)\d?[])]", text):  # a rate
        return Heading(text)
    name = _folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", text))
    unit = None
    if bracket := re.search(r"[([{]([^][(){}]*)[])}]", name):
        name = name.replace(bracket[0], " ", 1)
        unit = unit_named(bracket[1])
        if unit in ("", "-") or _ROLES.get(unit) in (("angle", 0), ("time", 0)):
            unit = None  # as in "x [-]", "angle (theta)" or "x (t)"
    words = re.findall(r"°|[^\W_]+", name)
    if unit is None and len(words) > 1 and words[-1] in KNOWN_UNITS:
        unit = unit_named(words.pop())
        if words[-1] == "in":
            words.pop()
    core = [word for word in words if word not in _FILLERS]
    if len(core) == 2 and {_ROLES.get(word, ("",))[0] for word in core} == {"angle"}:
        core.pop()  # as in "angle θ"
    role, rank = _ROLES.get("".join(core), (None, 0))
    if unit == "grad" and core == ["winkel"]:  # elsewhere it may be a 400th of a turn
        unit = "deg"
    return Heading(text, role, unit, rank + (core != words))


def names_a_pose(names: Sequence[str]) -> bool:
    """Whether `names` include an x, a y and an angle."""
    return {heading(name).role for name in names}.issuperset(POSE)


def choose_columns(names: Sequence[str]) -> dict[str, int]:
    """The position of "x", "y" and "angle" among `names`, and of "time" if there is one.

    A table may hold its angle twice, in radians and in degrees. The second is "degrees".
    """
    headings = [heading(name) for name in names]
    columns = {}
    for role in _NAMES:
        found = [i for i, h in enumerate(headings) if h.role == role]
        best = min((headings[i].rank for i in found), default=0)
        found = [i for i in found if headings[i].rank == best]
        marked = [i for i in found if headings[i].unit == "deg"]
        if role == "angle" and len(found) == 2 and len(marked) == 1:
            columns["degrees"] = marked[0]
            found.remove(marked[0])
        if len(found) > 1 and role != "time":
            first, second = (headings[i].text for i in found[:2])
            raise InputError(f"both {first!r} and {second!r} could be the {role}; rename one")
        if found:
            columns[role] = found[0]
    return columns
