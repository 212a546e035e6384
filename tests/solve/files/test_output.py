import errno
import os

import pytest

from singdist import SingdistError
from singdist.files.output import check_destinations, replacing


def test_replaces_only_at_the_end_and_keeps_mode_and_link(write, tmp_path):
    (path := write("old")).chmod(0o640)
    (link := tmp_path / "link").symlink_to(path)
    with replacing(link) as file:
        file.write("né\n")
        file.flush()
        assert path.read_text() == "old"
    assert path.read_bytes() == "né\n".encode()
    assert link.is_symlink() and path.stat().st_mode & 0o777 == 0o640
    assert set(tmp_path.iterdir()) == {path, link}


@pytest.mark.parametrize("error", [KeyboardInterrupt, ValueError])
def test_failure_leaves_the_old_file_and_nothing_else(write, tmp_path, error):
    path = write("old")
    with pytest.raises(error), replacing(path, binary=True) as file:
        file.write(b"half")
        raise error
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_full_disk(write, tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    path = write("old")
    with pytest.raises(SingdistError, match=r"cannot write .*No space"), replacing(path) as file:
        file.write("new")
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    check_destinations(pipe)
    with replacing(pipe) as file:
        file.write("text")
    assert os.read(reader, 10) == b"text" and pipe.is_fifo()
    os.close(reader)


def test_an_input_under_any_name_is_refused(write, tmp_path, monkeypatch):
    source = write("poses")
    (tmp_path / "soft").symlink_to(source)
    (tmp_path / "hard").hardlink_to(source)
    for name in (source.name, f"../{tmp_path.name}/{source.name}", "soft", "hard"):
        with pytest.raises(SingdistError, match="is an input"):
            check_destinations(tmp_path / name, inputs=[None, source])
    with source.open() as redirected, pytest.raises(SingdistError, match="is an input"):
        monkeypatch.setattr("sys.stdin", redirected)
        check_destinations(source, inputs=["-"])


def test_unusable_destinations(tmp_path):
    for paths, cause in [
        ([tmp_path], "is a folder"),
        ([tmp_path / "missing" / "a.csv"], "no folder"),
        ([tmp_path / "a", None, tmp_path / "." / "a"], "two outputs"),
        ([tmp_path / ("a" * 300)], "too long"),
        ([""], "empty"),
    ]:
        with pytest.raises(SingdistError, match=cause):
            check_destinations(*paths)
    assert not list(tmp_path.iterdir())
