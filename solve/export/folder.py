"""Writes an export into a folder, and replaces only what an earlier export left there unchanged."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from zlib import crc32

from singdist.errors import InputError
from singdist.files.output import check_destinations, replacing


def _stamp(path: Path, body: bytes) -> bytes:
    """A file's first line, whose checksum shows whether the rest was edited."""
    line = f"Written by singdist export-c. Checksum {crc32(body):08x}."
    return (f"/* {line} */\n" if path.suffix else f"# {line}\n").encode()


def _is_untouched_export(path: Path) -> bool:
    if not path.is_file():
        return False
    # Git may have changed the line ends.
    first, end, body = path.read_bytes().replace(b"\r\n", b"\n").partition(b"\n")
    return first + end == _stamp(path, body)


def write_files(folder: str, files: Mapping[str, str]) -> list[Path]:
    """Makes the folder if need be. No file is replaced until all are written."""
    if not folder:
        raise InputError("the name of the output folder is empty")
    paths = [Path(folder, name) for name in files]
    if taken := [p.name for p in paths if os.path.lexists(p) and not _is_untouched_export(p)]:
        raise InputError(
            f"will not overwrite {', '.join(taken)} in {folder}: not written by export-c, or "
            "edited since. Move what is in the way, or choose another folder"
        )
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {folder!r}: {error.strerror}") from None
    check_destinations(*paths)
    with ExitStack() as drafts:
        for path, text in zip(paths, files.values(), strict=True):
            file, body = drafts.enter_context(replacing(path, binary=True)), text.encode()
            file.write(_stamp(path, body) + body)
            file.flush()
    return paths
