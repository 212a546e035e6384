"""Peak memory and time of the `sweep` command, as a whole process, for a short and a long table.

Exits with 1 if memory reaches the ceiling or grows with the number of poses. Only the standard
library is imported here, because a child's peak memory starts from its parent's.
"""

import argparse
import math
import os
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

ROBOT = Path(__file__).parent.parent / "examples" / "paper.toml"
CEILING_MB = 300
# The poses themselves are held, at about 100 bytes each while they are read.
MOST_GROWTH = 1.25


@dataclass(frozen=True)
class Run:
    rows: int
    seconds: float
    peak_mb: float


def write_motion(path: Path, count: int) -> None:
    """The paper's motion as a logger would record it."""
    with path.open("w") as file:
        file.write("t,x,y,theta\n")
        for t in (2 * math.pi * i / count for i in range(count)):
            file.write(f"{t},{5.5 - 3 * math.sin(t)},{1.5 - 1.5 * math.cos(t)},{t}\n")


def measure(count: int, extension: str, metric: str) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        poses, table = Path(folder, "poses.csv"), Path(folder, f"table.{extension}")
        write_motion(poses, count)
        command = [sys.executable, "-m", "singdist", "sweep", str(ROBOT), str(poses)]
        command += ["--metric", metric, "-o", str(table)]
        no_summary = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
        start = time.perf_counter()
        child = os.posix_spawn(sys.executable, command, os.environ, file_actions=no_summary)
        _, status, usage = os.wait4(child, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"sweep ended with status {os.waitstatus_to_exitcode(status)}")
        with table.open() as file:
            rows = sum(line[0].isdigit() or line[0] == "{" for line in file)
    return Run(rows, seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--poses", type=int, nargs=2, default=[10_000, 100_000], metavar="N")
    parser.add_argument("--metric", default="plate/plate")
    options = parser.parse_args()
    print("| output | poses | rows | seconds | ms a row | peak MB |\n" + "| --- " * 6 + "|")
    flat = True
    for extension in ("csv", "json"):
        short, long = runs = [measure(count, extension, options.metric) for count in options.poses]
        for count, run in zip(options.poses, runs, strict=True):
            print(
                f"| {extension} | {count:,} | {run.rows:,} | {run.seconds:.2f} "
                f"| {1e3 * run.seconds / run.rows:.3f} | {run.peak_mb:.0f} |"
            )
        flat &= long.peak_mb < min(CEILING_MB, MOST_GROWTH * short.peak_mb)
    print(
        f"\nUnder {CEILING_MB} MB and {MOST_GROWTH} times the short run: {'yes' if flat else 'NO'}"
    )
    return 0 if flat else 1


if __name__ == "__main__":
    sys.exit(main())
