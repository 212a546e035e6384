"""Opens what a user names, and decodes it whichever way it was saved."""

import codecs
import io
import os
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from difflib import get_close_matches
from typing import IO

from singdist.errors import InputError

Source = str | os.PathLike[str]

_CHUNK = 2**20
# Bytes by which the encoding is told: a whole robot file, or a table to well past its header.
_SAMPLE = 2**18
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Western, Greek, Japanese, Chinese (two) and Korean Windows, then DOS and the classic Mac.
_CODE_PAGES = ("cp1252", "cp1253", "cp932", "cp936", "cp950", "cp949", "cp437", "mac-roman")
_SYMBOLS = re.compile(r"(?<![^\s,;\"#|])[θφΘΦ](?![^\s,;\"|(\[_/])|[(\[]°[)\]]")


def suggestion(word: str, known: Iterable[str]) -> str:
    """The end of a message that offers the known word nearest to a misspelt one, if any is near."""
    near = get_close_matches(word[:100].lower(), list(known), n=1)
    return f"; did you mean {near[0]!r}?" if near else ""


def choose_one(names: Sequence[str], select: str | None, kind: str) -> str:
    """The sheet or variable to read: the one selected, or else the only one."""
    listed = f"{', '.join(map(repr, names)):.300}"
    if select is not None and select not in names:
        raise InputError(f"it has no {kind} {select!r} with poses; there is {listed}")
    if select is None and len(names) > 1:
        raise InputError(
            f"several {kind}s could hold the poses ({listed}); "
            "choose one with --select (in Python, select=)"
        )
    return names[0] if select is None else select


def source_name(source: Source) -> str:
    """What messages call `source`."""
    return "standard input" if source == "-" else os.fspath(source)


@contextmanager
def located(where: str) -> Iterator[None]:
    """Puts `where` before the message of any input error."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


@contextmanager
def opened(source: Source, largest: int) -> Iterator[IO[bytes]]:
    """A seekable file of at most `largest` bytes; "-" is standard input. Errors name the file."""
    if not isinstance(source, str | os.PathLike) or "\0" in os.fspath(source):
        raise InputError(f"expected the path of a file; got {source!r:.80}")
    with located(source_name(source)), ExitStack() as stack:
        try:
            if source == "-" and sys.stdin is None:
                raise InputError("it is closed")
            file = sys.stdin.buffer if source == "-" else stack.enter_context(open(source, "rb"))
            if source == "-" or not os.path.isfile(source):
                from tempfile import SpooledTemporaryFile

                stream, file = file, stack.enter_context(SpooledTemporaryFile(_CHUNK))
                while file.tell() <= largest and (chunk := stream.read(_CHUNK)):
                    file.write(chunk)
            if file.seek(0, os.SEEK_END) > largest:
                raise InputError(f"it is larger than the limit of {largest:,} bytes")
            file.seek(0)
            yield file
        except OSError as error:
            raise InputError(f"cannot read it: {error.strerror or error}") from None


def _unmarked_wide_encoding(start: bytes) -> str | None:
    """UTF-16 without a mark shows in ASCII characters, each with a zero byte on one side."""
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 4 > min(even, odd) * 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _is_utf8(start: bytes) -> bool:
    """Other encodings seldom form UTF-8's sequences by chance; a log may hold a stray byte."""
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(start)
    invalid = text.count("\ufffd")
    return invalid == 0 or sum(not c.isascii() for c in text) > 2 * invalid


def _code_page(start: bytes) -> str:
    """The code page of text that is not Unicode.

    Numbers are the same in all of them, so the choice can affect only labels. Those that matter
    are the degree sign and the Greek names of the angle.
    """
    return max(_CODE_PAGES, key=lambda page: len(_SYMBOLS.findall(start.decode(page, "replace"))))


def decoded(file: IO[bytes]) -> io.TextIOWrapper:
    """The text of `file`, with every kind of line end turned into a newline."""
    start = file.read(_SAMPLE)
    marked = (name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark))
    encoding = next(marked, None) or _unmarked_wide_encoding(start)
    if encoding is None:
        unicode = start.startswith(codecs.BOM_UTF8) or _is_utf8(start)
        encoding = "utf-8-sig" if unicode else _code_page(start)
    file.seek(0)
    return io.TextIOWrapper(file, encoding, errors="replace")
