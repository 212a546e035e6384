"""Writes files so that an error, a full disk or Ctrl-C leaves the old one whole."""

import os
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from singdist.errors import InputError

FilePath = str | os.PathLike[str]


def is_stream(path: FilePath) -> bool:
    """Whether `path` is a device, a pipe or an open descriptor, none of which can be replaced."""
    if os.path.abspath(path).startswith(("/dev/stdout", "/dev/stderr", "/dev/fd/")):
        return True
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _same_file(output: FilePath, source: FilePath) -> bool:
    try:
        known = os.fstat(sys.stdin.fileno()) if source == "-" else os.stat(source)
        return os.path.isfile(output) and os.path.samestat(os.stat(output), known)
    except (OSError, ValueError, AttributeError):
        return False


@contextmanager
def _naming(path: FilePath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


def _draft_for(path: FilePath) -> tuple[Path, Path]:
    """The file that `path` stands for, and an unused name beside it."""
    target = Path(os.path.realpath(path))
    if not os.fspath(path):
        raise InputError("the name of an output file is empty")
    if target.is_dir() or os.fspath(path).endswith(os.sep):
        raise InputError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {target.parent}")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"cannot write {path}: it is read-only")
    return target, target.with_name(f".singdist-{os.urandom(8).hex()}.part")


def check_destinations(*outputs: FilePath | None, inputs: Iterable[FilePath | None] = ()) -> None:
    """Raises unless each output can be written, is no input, and differs from the others.

    `None` is passed over, and the input "-" is standard input. Call this before long work.
    """
    sources = [source for source in inputs if source is not None]
    targets = set()
    for path in outputs:
        if path is None:
            continue
        if any(_same_file(path, source) for source in sources):
            raise InputError(f"{path} is an input and will not be overwritten; choose another name")
        if is_stream(path):
            continue
        with _naming(path):
            target, draft = _draft_for(path)
            draft.touch(exist_ok=False)
            draft.unlink()
        if target in targets:
            raise InputError(f"{path} is named for two outputs; give each its own file")
        targets.add(target)


@contextmanager
def replacing(path: FilePath, *, binary: bool = False) -> Iterator[IO[Any]]:
    """An open file that takes the place of `path` only if the block ends without an error.

    Text is UTF-8, with line ends as written. Permissions and symbolic links are kept.
    """
    options: dict[str, Any] = {} if binary else {"encoding": "utf-8", "newline": ""}
    kind = "b" if binary else "t"
    with _naming(path):
        if is_stream(path):
            with open(path, f"a{kind}", **options) as file:
                yield file
            return
        target, draft = _draft_for(path)
        try:
            with open(draft, f"x{kind}", **options) as file:
                with suppress(OSError):  # a new file, or a file system without permissions
                    shutil.copymode(target, draft)
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
