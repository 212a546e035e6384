"""Compiles exported libraries with warnings as errors, and compares them with Python."""

import csv
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support import PAPER, ROOT, paper_motion

import singdist
from singdist.export.folder import write_files
from singdist.export.library import library_files
from singdist.export.literals import initialiser, label

CC = os.environ.get("CC", "cc")
STRICT = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
AWKWARD = '*/ #error /* " \\\n??/ @name@ %s µm\0 7\\'
COMPLETE, UPPER_BOUND, BAD_POSE, UNREACHABLE = range(4)

GENERIC = singdist.RPR(PAPER.base, PAPER.platform, unit=AWKWARD)
SIMILAR = singdist.RPR(PAPER.base, PAPER.base / 4)
RRR = singdist.load(ROOT / "examples" / "rrr.toml")
T = np.r_[np.linspace(0, 2 * np.pi, 200), 2, 5, 5.001, 1]  # a motion, then jumps
CIRCLE = np.stack([15 + 3 * np.cos(T), 10 + 3 * np.sin(T), np.pi / 2 + np.sin(2 * T) / 3], axis=1)

# By folder: the robot, its metric, the name, the compiler's flags, and poses.
CASES = {
    "generic": (GENERIC, "rigid/bars", "first", "-O2 -march=native", paper_motion(T)),
    "special": (SIMILAR, "rigid/rigid", "first", "-O1 -DSD_LANES=1", paper_motion(T[1::5])),
    "rrr": (RRR, "plate/plate", "second", "-O2", CIRCLE),
}


def run(*command, **options):
    return subprocess.run(command, capture_output=True, **options)


def output(*command, **options):
    done = run(*command, **options)
    assert (done.returncode, done.stderr) == (0, b""), done.stderr.decode()
    return done.stdout


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A folder for each case, built by its own Makefile, with a driver that links in two robots."""
    top = tmp_path_factory.mktemp("export")
    for case, (robot, metric, name, flags, _) in CASES.items():
        write_files(str(top / case), library_files(robot, metric, name=name, source=AWKWARD))
        # Under a parallel make, this one would warn that it has no job server.
        alone = {**os.environ, "MAKEFLAGS": ""}
        output("make", f"CFLAGS={' '.join(STRICT)} {flags}", cwd=top / case, env=alone)
    for case in ("generic", "special"):
        files = [Path(__file__).with_name("driver.c"), "first.o", "../rrr/second.o"]
        flags = ["-I.", "-I../rrr", "-pthread", "-lm", "-o", "driver"]
        output(CC, *STRICT, *files, *flags, cwd=top / case)
    return top


def follow(built, case, poses):
    """A row for each pose, and the bytes of stack that were used."""
    driver = built / ("generic" if case == "rrr" else case) / "driver"
    numbers = np.frombuffer(output(driver, CASES[case][2], input=np.array(poses, float).tobytes()))
    return numbers[:-1].reshape(len(poses), -1), numbers[-1]


@pytest.mark.parametrize("case", CASES)
def test_it_agrees_with_python_within_its_stack(built, case):
    robot, metric, name, _, poses = CASES[case]
    rows, stack = follow(built, case, poses)
    sweep, near = singdist.sweep(robot, poses, metric), 1e-9 * robot.size
    assert (rows[:, 0] == COMPLETE).all()
    assert rows[:, 1] == pytest.approx(sweep.distance, rel=0, abs=near)
    assert rows[:, 2] == pytest.approx(sweep.signed, rel=0, abs=near)
    assert [list(sweep.by_variety)[int(k)] for k in rows[:, 3]] == sweep.variety.tolist()
    regular = sweep.distance > near
    assert rows[regular, 4:7] == pytest.approx(sweep.gradient[regular], rel=0, abs=100 * near)
    assert rows[:, 7:] == pytest.approx(
        sweep.closest.reshape(len(poses), -1), rel=0, abs=100 * near
    )
    promised = re.search(r"_STACK_BYTES (\d+)", (built / case / f"{name}.h").read_text())[1]
    assert 10_000 < stack < int(promised)


def test_a_refused_pose_gives_zeros_and_leaves_the_state(built):
    bad = [(np.nan, 0, 0), (0, np.inf, 0), (0, 0, 1e61), (100, 0, 0)]
    rows, _ = follow(built, "rrr", [CIRCLE[0], *bad, CIRCLE[1]])
    assert rows[1:-1, 0].tolist() == [BAD_POSE] * 3 + [UNREACHABLE]
    assert not rows[1:-1, 1:].any()
    assert np.array_equal(rows[[0, -1]], follow(built, "rrr", CIRCLE[:2])[0])


@pytest.mark.parametrize("case", CASES)
def test_it_needs_only_mathematics_and_defines_only_its_own_names(built, case):
    name = CASES[case][2]

    def symbols(*flags):
        lines = output("nm", "-P", *flags, built / case / f"{name}.o").decode().splitlines()
        return {line.split()[0] for line in lines}

    mathematics = r"c?(sqrt|exp|abs|arg)|sin|cos|sincos|atan2?|hypot|rint|copysign|fm(a|ax|in)"
    compiler = r"mem(cpy|move|set)|__(mul|div)dc3|__\w+_chk\w*|_GLOBAL_OFFSET_TABLE_"
    assert {s for s in symbols("-u") if not re.fullmatch(f"{mathematics}|{compiler}", s)} == set()
    assert {s.split("_")[0] for s in symbols("-g", "--defined-only")} == {name}


def test_the_example_writes_csv(built):
    example = built / "rrr" / "example"
    done = run(example, input="15 10 1.5\n\n100, 0, 0\n", text=True)
    good, bad = csv.DictReader(done.stdout.splitlines())
    expected = singdist.distance(RRR, (15, 10, 1.5))
    assert float(good["distance"]) == pytest.approx(expected.distance)
    assert (good["variety"], good["status"]) == (expected.variety, "complete")
    assert (bad["distance"], bad["status"], done.returncode) == ("", "unreachable", 1)
    done = run(example, input="15 10 1.5\n15 10\n", text=True)
    assert (done.returncode, done.stderr) == (2, "line 2 is not three numbers: x y theta\n")


@pytest.mark.parametrize("metric", [*singdist.METRICS, "pose"])
def test_every_metric_is_valid_c(tmp_path, metric):
    write_files(str(tmp_path), library_files(PAPER, metric, name="arm", source="paper.toml"))
    output(CC, *STRICT, "-fsyntax-only", "arm.c", "example.c", cwd=tmp_path)


def test_only_the_kernels_in_use_are_kept(built):
    text = (built / "generic" / "first.c").read_text()
    kept = set(re.findall(r"static void (\w+)_(?:pose|constraint)\(", text))
    assert kept == {"parallel_one_rigid", "collinear_rigid"}


def test_unsafe_arithmetic_does_not_compile(built):
    done = run(CC, "-E", "-ffast-math", "first.c", cwd=built / "generic")
    assert done.returncode and b"without -ffast-math" in done.stderr


def printed(folder, declarations, value):
    """The bytes of a C object."""
    main = f"int main(void) {{ return !fwrite(&{value}, sizeof {value}, 1, stdout); }}"
    (folder / "print.c").write_text(f"#include <stdio.h>\n{declarations}\n{main}\n")
    output(CC, *STRICT, "print.c", "-o", "print", cwd=folder)
    return output(folder / "print")


def test_the_unit_arrives_as_text(built):
    assert printed(built / "generic", '#include "first.h"', "FIRST_UNIT") == f"{AWKWARD}\0".encode()


def test_long_and_undecodable_labels_are_valid_c(tmp_path):
    text = printed(tmp_path, "", label("\udcff" + "😀" * 5000))
    assert text.startswith("\\udcff😀".encode()) and text.endswith(b"...\0")


def test_initialisers_are_exact(tmp_path):
    value = np.zeros(3, np.dtype([("n", np.intc), ("x", float, 4), ("z", complex, 2)], align=True))
    value[0] = -3, [0.1, -np.inf, 5e-324, 1e308], [1 / 3 - 1e-300j, 2j]
    value[2]["x"][1] = np.nan
    struct = "struct { int n; double x[4]; double complex z[2]; }"
    source = (
        f"#include <complex.h>\n#include <math.h>\nstatic {struct} v[3] = {initialiser(value)};"
    )
    back = np.frombuffer(printed(tmp_path, source, "v"), value.dtype)
    for field in value.dtype.names:
        np.testing.assert_array_equal(back[field], value[field])
