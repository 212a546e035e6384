"""The arguments and options that several commands share, and what they stand for."""

from collections.abc import Callable, Sequence
from typing import Any

import click

from singdist.errors import InputError
from singdist.files.formulas import number
from singdist.files.motion import Motion
from singdist.files.robots import load, load_motion
from singdist.robots import Robot

DEFAULT_METRIC = "plate/plate"


class _Number(click.ParamType):
    """A finite number, which may be written as a formula such as pi/2."""

    name = "number"

    def convert(self, value: Any, param: Any, ctx: Any) -> float:
        try:
            return number(value)
        except InputError as error:
            self.fail(str(error), param, ctx)


NUMBER = _Number()

_SELECTED = "singdist.select"
_METRIC_HELP = "BASE/PLATFORM, each rigid, plate or bars; or points"

robot_argument = click.argument("robot_file", metavar="ROBOT", type=click.Path(readable=False))
metric_option = click.option(
    "--metric", default=DEFAULT_METRIC, show_default=True, metavar="M", help=f"{_METRIC_HELP}."
)
metrics_option = click.option(
    "--metric",
    "metric_names",
    multiple=True,
    default=[DEFAULT_METRIC],
    show_default=True,
    metavar="M",
    help=f"{_METRIC_HELP}. Repeat it for several, or give all.",
)
degrees_option = click.option("--degrees", is_flag=True, help="The angles given are in degrees.")
json_option = click.option("--json", "as_json", is_flag=True, help="Write JSON.")
engine_option = click.option(
    "--engine",
    type=click.Choice(["native", "phcpy"]),
    default="native",
    show_default=True,
    help="The path tracker. phcpy is PHCpack, a slow but independent check.",
)
certify_option = click.option(
    "--certify", is_flag=True, help="Prove each distance with interval arithmetic. Much slower."
)
threads_option = click.option(
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    help="Threads to use; one a core by default. The results do not depend on it.",
)


def poses_argument(command: Callable[..., Any]) -> Callable[..., Any]:
    """Adds [POSES] as `poses_file`, and --select, which `read_motion` picks up by itself."""
    select = click.option(
        "--select",
        metavar="NAME",
        expose_value=False,
        callback=lambda ctx, _, name: ctx.meta.update({_SELECTED: name}),
        help="The sheet or variable of POSES, where several could hold the poses.",
    )
    poses = click.argument(
        "poses_file", metavar="[POSES]", required=False, type=click.Path(readable=False)
    )
    return poses(select(command))


def choose_metrics(robot: Robot, names: Sequence[str]) -> list[str]:
    """The checked metrics that `--metric` names, each once, with `all` spelt out."""
    from singdist.core.metrics import check_metric

    chosen = [m for name in names for m in (robot.metrics if name == "all" else [name])]
    for metric in chosen:
        check_metric(robot, metric)
    return list(dict.fromkeys(chosen))


def read_motion(robot_file: str, poses_file: str | None, degrees: bool) -> tuple[Robot, Motion]:
    """The robot, with the poses of the table POSES or else of the robot file's [motion]."""
    context = click.get_current_context(silent=True)
    select = context.meta.get(_SELECTED) if context else None
    if poses_file is not None:
        from singdist.files.poses import read_poses

        if robot_file == poses_file == "-":
            raise InputError("ROBOT and POSES cannot both come from standard input")
        robot = load(robot_file)
        return robot, read_poses(poses_file, degrees=degrees, unit=robot.unit, select=select)
    if select is not None:
        raise InputError("--select chooses a sheet or variable of POSES, but no POSES is given")
    robot, motion = load_motion(robot_file, degrees=degrees)
    if motion is None:
        raise InputError(f"no poses: give a pose table, or add a [motion] to {robot_file}")
    return robot, motion
