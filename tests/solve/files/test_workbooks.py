from datetime import datetime
from zipfile import ZipFile

import numpy as np
import openpyxl
import pytest

from singdist import SingdistError, load_poses
from singdist.files.poses import read_poses

HEADER = ["x", "y", "theta"]
POSES = [[1.5, -2, 0.25], [3, 0.1, -0.5]]


@pytest.fixture
def book(tmp_path):
    def save(**sheets):
        workbook = openpyxl.Workbook()
        workbook.remove(workbook.active)
        for name, rows in sheets.items():
            sheet = workbook.create_sheet(name)
            for row in rows:
                sheet.append(row)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def rewrite(path, old, new):
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))


@pytest.mark.parametrize(
    "rows",
    [
        POSES,
        [HEADER, *POSES],
        [[], [None, "A title"], *([None, *row] for row in POSES)],
        [["A title"], [], ["x\n(mm)", "Y", "φ"], POSES[0], [], POSES[1]],
        [HEADER, ["1,5", "-2", "0,25"], ["3", "0,1", "-0,5"]],
    ],
)
def test_ordinary_sheets(book, rows):
    assert load_poses(book(log=rows)).tolist() == POSES


def test_dates_and_degrees(book):
    rows = [[datetime(2024, 3, 14, 10, 0, second), 1, 2, 90] for second in (0, 3)]
    motion = read_poses(book(log=[["time", "x", "y", "phi (°)"], *rows]))
    assert motion.time.tolist() == [0, 3]
    assert motion.poses.tolist() == [[1, 2, np.pi / 2]] * 2


def test_choice_of_sheet(book):
    assert load_poses(book(notes=[["rate", 100]], log=[HEADER, *POSES], empty=[])).tolist() == POSES
    path = book(first=[HEADER, [0, 0, 0]], second=[HEADER, *POSES])
    assert load_poses(path, select="second").tolist() == POSES
    with pytest.raises(SingdistError, match=r"'first', 'second'.*--select"):
        load_poses(path)
    with pytest.raises(SingdistError, match="no sheet 'third'"):
        load_poses(path, select="third")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([1, None, 3], "column 2 .*empty"),
        ([1, True, 3], "column 2 .*'True'"),
        (["#N/A", 2, 3], "column 1 .*#N/A"),
        ([1, datetime(2024, 5, 1), 3], "column 2 .*2024-05-01"),
        (["=A2", "=B2", "=C2"], "column 1 .*no stored value"),
    ],
)
def test_bad_cell(book, row, cause):
    with pytest.raises(SingdistError, match=f"sheet 'log': line 4, {cause}"):
        load_poses(book(log=[HEADER, POSES[0], [], row]))


def test_formula_gives_its_stored_value(book):
    path = book(log=[HEADER, ["=1+1", 2, 3]])
    with ZipFile(path) as archive:
        sheet = archive.read("xl/worksheets/sheet1.xml")
    rewrite(path, sheet[sheet.index(b"</f>") :].partition(b"</c>")[0], b"</f><v>2</v>")
    assert load_poses(path).tolist() == [[2, 2, 3]]


def test_wrong_stored_size_loses_no_row(book):
    path = book(log=[HEADER, *POSES])
    rewrite(path, b'ref="A1:C3"', b'ref="A1:C2"')
    assert load_poses(path).tolist() == POSES


def test_damaged_and_foreign_files(book, write):
    whole = book(log=POSES).read_bytes()
    with pytest.raises(SingdistError, match="not a readable"):
        load_poses(write(whole[: len(whole) // 2]))
    with pytest.raises(SingdistError, match=r"save it as \.xlsx"):
        load_poses(write(b"\xd0\xcf\x11\xe0" + bytes(100)))
