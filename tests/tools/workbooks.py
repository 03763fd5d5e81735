"""Writes workbooks into the folder that it is given, as spreadsheet programs' libraries do."""

import sys
import zipfile
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

import openpyxl
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

Sheets = dict[str, list[list[Any]]]

PLAN: list[list[Any]] = [
    [None, "Plan for week 12"],
    [],
    [None, "No", "Job", "Due", "Time"],
    [None, 1, "cut, é", date(2026, 3, 2), 1.125],
    [None, 2, "#7", date(2026, 3, 3), 20],
    [None, 3, 'a "b"\nc', date(2026, 3, 4), 3.5],
    [None, None, "Total", None, 24.625],
]
TRACKS: list[list[Any]] = [
    [1, "Harbour Lights", time(0, 3, 45)],
    [2, "Slow Train", timedelta(hours=26, seconds=0.5)],
]
BOOKS: dict[str, Sheets] = {
    "plan": {"Empty": [], "Week 12": PLAN},
    "two": {"Week 12": PLAN, "Tracks": TRACKS},
    "counts": {"Sheet1": [[2], [3], [5], [6], [7]]},
    "broken": {"Sheet1": [["job", "time"], ["a", 1], [], ["b", "soon"]]},
    "long": {
        "Rounded": [["job", "time"], ["a", 1], ["b", 2**53 + 1]],
        "Text": [["job", "time"], ["a", "1"], ["b", str(2**53 + 1)]],
        "Short": [["id", "time"], [2**60, 1], [2**61, 2]],
    },
}


def write_xlsx(path: Path, sheets: Sheets) -> None:
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)


def ods_cell(value: Any, **attributes: int) -> Any:
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        hours, seconds = divmod(value.total_seconds(), 3600)
        return TableCell(valuetype="time", timevalue=f"PT{hours:02.0f}H{seconds // 60:02.0f}M{seconds % 60}S")
    if isinstance(value, date):
        return TableCell(valuetype="date", datevalue=value.isoformat())
    if isinstance(value, str):
        cell = TableCell(valuetype="string")
        cell.addElement(P(text=value))
        return cell
    return TableCell() if value is None else TableCell(valuetype="float", value=value, **attributes)


def write_ods(path: Path, sheets: Sheets, repeats: int = 1) -> None:
    book = OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        table = Table(name=name)
        for values in rows:
            row = TableRow(numberrowsrepeated=repeats)
            for value in values:
                row.addElement(ods_cell(value, numbercolumnsrepeated=repeats))
            table.addElement(row)
        # LibreOffice ends a sheet with all its empty rows.
        rest = TableRow(numberrowsrepeated=1_000_000)
        rest.addElement(TableCell(numbercolumnsrepeated=16_384))
        table.addElement(rest)
        book.spreadsheet.addElement(table)
    book.save(str(path))


def main() -> None:
    folder = Path(sys.argv[1])
    for name, sheets in BOOKS.items():
        write_xlsx(folder / f"{name}.xlsx", sheets)
        write_ods(folder / f"{name}.ods", sheets)

    write_ods(folder / "huge.ods", {"Sheet1": [[7]]}, repeats=9000)
    write_xlsx(folder / "huge.xlsx", BOOKS["counts"])
    with zipfile.ZipFile(folder / "huge.xlsx", "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", b" " * (129 << 20))
    corners = openpyxl.Workbook()
    corners.worksheets[0]["A1"], corners.worksheets[0]["XFD1048576"] = 5, 6
    corners.save(folder / "corners.xlsx")


if __name__ == "__main__":
    main()
