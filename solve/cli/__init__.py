"""The `singdist` command: finds each subcommand, and turns errors into exit statuses."""

import io
import os
import signal
import sys
import threading
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any

import click

import singdist
from singdist.cli.terminal import warn
from singdist.errors import SingdistError, SingdistWarning

COMMANDS = (
    "distance",
    "sweep",
    "demo",
    "check-path",
    "map",
    "home",
    "optimize",
    "export-c",
    "verify",
)

BAD_INPUT = 2
# As shells report a process that a signal ended. Never 0, which would mean that a check passed.
INTERRUPTED, CLOSED_PIPE, TERMINATED = 128 + 2, 128 + 13, 128 + 15


class _Commands(click.Group):
    """Imports a subcommand only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        return import_module(f"singdist.cli.{cmd_name.replace('-', '_')}").command

    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="backslashreplace")
        try:
            with _plain_warnings(), _unwinding_on_termination():
                try:
                    return super().invoke(ctx)
                finally:
                    sys.stdout.flush()
        except KeyboardInterrupt:
            ctx.exit(INTERRUPTED)
        except BrokenPipeError:
            _discard_output()
            ctx.exit(CLOSED_PIPE)
        except (SingdistError, OSError) as error:
            click.echo(f"Error: {error}", err=True)
            _discard_output()
            ctx.exit(BAD_INPUT)


def _discard_output() -> None:
    """If standard output cannot be written, keep Python from trying again as it exits."""
    try:
        sys.stdout.flush()
    except OSError:
        with suppress(OSError), open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Shows each of our warnings once, as a sentence without a source location."""
    shown: set[str] = set()
    show_other = warnings.showwarning

    def show(message: Any, category: type[Warning], *where: Any, **more: Any) -> None:
        if not issubclass(category, SingdistWarning):
            show_other(message, category, *where, **more)
        elif str(message) not in shown:
            shown.add(str(message))
            warn(str(message))

    with warnings.catch_warnings(action="always", category=SingdistWarning):
        warnings.showwarning = show
        yield


@contextmanager
def _unwinding_on_termination() -> Iterator[None]:
    """Lets `kill` run the clean-up that Ctrl-C does, so that no half-written file stays."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, lambda *_: sys.exit(TERMINATED))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)


@click.group(
    "singdist",
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(singdist.__version__, prog_name="singdist")
def main() -> None:
    """How far is a planar parallel robot from a singularity, and which one is nearest?

    \b
    Examples:
      singdist demo
      singdist distance robot.toml --pose 3 1 0.5
      singdist sweep robot.toml poses.csv -o distances.csv

    Exit status: 0 done, 1 a check says no, 2 bad input.
    """
