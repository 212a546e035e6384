"""`singdist export-c`, and what it does to a folder."""

import re
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner
from support import ROOT

from singdist.cli import main

FILES = {"singdist.h", "singdist.c", "example.c", "Makefile"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def export(*options, robot="paper.toml", out="lib", status=0):
    result = CliRunner().invoke(main, ["export-c", robot, "-o", out, *options])
    assert result.exit_code == status, result.output
    return result


def contents(folder="lib"):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def test_it_writes_four_files_that_depend_on_no_path():
    result = export(out="deep/lib")
    assert set(result.stdout.split()) == {f"deep/lib/{name}" for name in FILES}
    assert result.stderr == ""
    export(robot=str(Path("paper.toml").resolve()))
    assert contents() == contents("deep/lib")
    assert set(contents()) == FILES


def test_the_header_shows_no_internals():
    export()
    assert not re.search(rb"#include|sd_", contents()["singdist.h"])


def test_an_earlier_export_is_replaced_and_other_files_stay():
    export()
    Path("lib/notes.txt").write_text("mine")
    Path("lib/Makefile").write_bytes(contents()["Makefile"].replace(b"\n", b"\r\n"))
    export("--metric", "pose")
    assert b'METRIC "pose"' in contents()["singdist.h"]
    assert contents()["notes.txt"] == b"mine"
    assert set(contents()) == FILES | {"notes.txt"}


@pytest.mark.parametrize("name", sorted(FILES))
@pytest.mark.parametrize("edited", [False, True])
def test_a_file_of_the_users_is_never_overwritten(name, edited):
    export() if edited else Path("lib").mkdir()
    with Path("lib", name).open("a") as file:
        file.write("mine\n")
    before = contents()
    assert f"will not overwrite {name}" in export("--metric", "pose", status=2).stderr
    assert contents() == before


def test_a_dangling_link_is_not_followed():
    Path("lib").mkdir()
    Path("lib/Makefile").symlink_to("../elsewhere")
    export(status=2)
    assert not Path("elsewhere").exists()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--metric", "all"], "unknown metric"),
        *((["--name", name], "cannot prefix") for name in ["", "2d", "a-b", "../a", "A", "a\n"]),
        *((["--name", name], "would clash") for name in ["example", "sd", "math"]),
        (["-o", "paper.toml"], "cannot make the folder"),
        (["-o", ""], "is empty"),
    ],
)
def test_bad_input_is_named_and_writes_nothing(options, message):
    assert message in export(*options, status=2).stderr
    assert not Path("lib").exists()


def test_a_special_design_comes_with_a_warning():
    assert "lower bound" in export("--metric", "rigid/rigid", robot="equilateral.toml").stderr


def test_the_documented_limits_are_the_engines():
    export()
    rows = re.findall(r"\| `(SD_\w+)` \| ([\d,]+) \|", (ROOT / "docs" / "export-c.md").read_text())
    defined = dict(re.findall(r"#define (SD_\w+) (\S+)", contents()["singdist.c"].decode()))
    assert rows and rows == [(name, f"{int(defined[name]):,}") for name, _ in rows]
