import shlex
import shutil

import pytest
from click.testing import CliRunner
from support import ROOT

from singdist.cli import main


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """A working folder that holds a copy of each example."""
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cli(folder):
    """Runs a command line in that folder, and checks its exit status."""

    def run(line, status=0, stdin=None):
        result = CliRunner().invoke(main, shlex.split(line), stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return run
