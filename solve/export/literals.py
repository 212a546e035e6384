"""Python values as C source."""

import math
import string
from typing import Any

import numpy as np

# Nothing here can end a string or a comment, open one, or make a trigraph.
_PLAIN = frozenset((string.ascii_letters + string.digits + " _-+.,:()[]^").encode())
# Characters. At up to ten bytes each, a label stays within the 4095 that C99 promises for a string.
_LONGEST_LABEL = 200


def label(text: str) -> str:
    """A string literal that is just as safe inside a comment. The bytes are UTF-8."""
    if len(text) > _LONGEST_LABEL:
        text = f"{text[:_LONGEST_LABEL]}..."
    encoded = text.encode(errors="backslashreplace")
    return '"' + "".join(chr(b) if b in _PLAIN else f"\\{b:03o}" for b in encoded) + '"'


def _real(x: float) -> str:
    if not math.isfinite(x):
        return str(x).replace("inf", "INFINITY").upper()
    digits, exponent = x.hex().split("p")
    return f"{digits.rstrip('0').rstrip('.')}p{exponent}"


def _number(x: complex) -> str:
    if isinstance(x, int):
        return str(int(x))
    if not x.imag:
        return _real(x.real)
    return f"{_real(x.real)} {'-' if x.imag < 0 else '+'} {_real(abs(x.imag))} * I"


def initialiser(value: Any, indent: str = "") -> str:
    """An exact initialiser for a numpy number, array or structure. Zeros are left to C."""
    if value.shape:
        members = {f"[{k}]": item for k, item in enumerate(value)}
    elif value.dtype.names:
        members = {f".{name}": value[name] for name in value.dtype.names}
    else:
        return _number(value.item())
    inner = f"{indent}  "
    lines = [
        f"{inner}{designator} = {initialiser(member, inner)},\n"
        for designator, member in members.items()
        if np.asarray(member != np.zeros((), member.dtype)).any()
    ]
    return f"{{\n{''.join(lines)}{indent}}}" if lines else "{0}"
