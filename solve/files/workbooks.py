"""Pose tables in .xlsx workbooks. Each row becomes a line, so that the rules for text apply."""

import warnings
from collections.abc import Iterator
from typing import IO, Any

import openpyxl

from singdist.errors import InputError
from singdist.files.cells import is_number
from singdist.files.layout import find_header
from singdist.files.limits import MOST_SHEET_ROWS
from singdist.files.tables import Table, first_lines, read_lines
from singdist.files.text import choose_one, located

_TAB = ("\t",)


def _text(value: Any) -> str:
    return "" if value is None else " ".join(str(value).replace('"', "").split())


def _rows(book: Any, name: str) -> Iterator[tuple[int, tuple[Any, ...]]]:
    sheet = book[name]
    sheet.reset_dimensions()  # some programs store a wrong size, which would cut rows off
    return enumerate(sheet.iter_rows(), 1)


def _lines(values: Any, formulas: Any, name: str) -> Iterator[str]:
    """A formula shows its stored value. One that was never calculated shows as a bad cell."""
    written = _rows(formulas, name)
    for number, row in _rows(values, name):
        if number > MOST_SHEET_ROWS:
            raise InputError(f"it is over the limit of {MOST_SHEET_ROWS:,} rows")
        texts = [_text(cell.value) for cell in row]
        # Of the cells without a value, gaps have no `row`, and empty text is of another type.
        blank = [i for i, c in enumerate(row) if c.value is None and c.data_type == "n"]
        if blank := [i for i in blank if hasattr(row[i], "row")]:
            cells = next(cells for line, cells in written if line == number)
            for place in (i for i in blank if cells[i].data_type == "f"):
                texts[place] = "a formula with no stored value: save in Excel"
        yield "\t".join(texts)


def read_workbook(file: IO[bytes], select: str | None) -> Table:
    """The table on the sheet `select`, or on the only sheet that holds one."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions
        values = openpyxl.load_workbook(file, read_only=True, data_only=True)
        formulas = openpyxl.load_workbook(file, read_only=True)
        names = [sheet.title for sheet in values.worksheets]
        if select is None and len(names) > 1:
            heads = {name: first_lines(_lines(values, formulas, name)) for name in names}
            headed = [name for name in names if find_header(heads[name], _TAB) is not None]
            numeric = [n for n in names if any(map(is_number, "\t".join(heads[n]).split("\t")))]
            names = headed or numeric or names[:1]
        name = choose_one(names, select, "sheet")
        with located(f"sheet {name!r}"):
            return read_lines(_lines(values, formulas, name), _TAB)
