"""Writes workbooks into the folder that it is given, as spreadsheet programs' libraries do."""

import re
import sys
import zipfile
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from pathlib import Path
from typing import Any

import openpyxl
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

Sheets = dict[str, list[list[Any]]]


@dataclass
class Formula:
    """A formula, and the value that is stored with it, if any."""

    text: str
    value: float | str | None = None


def shift(row: int, seconds: int) -> list[Any]:
    """Two dates, and the seconds between them as a spreadsheet computes them."""
    start = 46003.26136574074 + row / 7
    dates = [datetime(1899, 12, 30) + timedelta(days=days) for days in (start, start + seconds / 86400)]
    days = (start + seconds / 86400) - start
    noisy = [Formula(f"(B{row}-A{row})*24*3600", days * 24 * 3600), Formula(f"C{row} / 60", days * 1440)]
    return [*dates, *noisy]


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
    "formulas": {
        "Absent": [["job", "time"], ["a", 5], ["b", Formula("B2*4")]],
        "Quantity": [["qty", "time"], [2, 5], [Formula("A2*4"), 7]],
        "Inferred": [["job", "base", "effort"], ["a", 5, Formula("B2*2")], ["b", 7, Formula("B3*2")]],
        "Aside": [["time", "share"], [5, Formula("A2/12")], [7, Formula("A3/12")]],
        "Zero": [["time"], [5], [Formula("A2+1", 6)], [Formula("A2*4", 0)]],
        "True zero": [["base", "time"], [5, Formula("A2*2", 10)], [0, Formula("A3*2", 0)]],
        "Blank": [["time"], [5], [Formula("T(A2)", "")], [7]],
        "Difference": [["a", "b", "time"], [10.1, 10.3, Formula("B2-A2", 10.3 - 10.1)], [0, 0, 0.1 + 0.2]],
        "Shifts": [["start", "end", "time", "minutes"], shift(2, 2400), shift(3, 3), shift(4, 61230)],
        "Micro": [["time"], *([timedelta(microseconds=each)] for each in (1_000_004, 2_345_678, 7_654_321))],
    },
}


def write_xlsx(path: Path, sheets: Sheets) -> None:
    book = openpyxl.Workbook()
    book.remove(book.worksheets[0])
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([f"={cell.text}" if isinstance(cell, Formula) else cell for cell in row])
    book.save(path)
    for number, rows in enumerate(sheets.values(), 1):
        store_values(path, number, [cell for row in rows for cell in row if isinstance(cell, Formula)])


def rewrite(path: Path, part: str, change: Callable[[str], str]) -> None:
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    parts[part] = change(parts[part].decode()).encode()
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)


def store_values(path: Path, sheet: int, formulas: list[Formula]) -> None:
    """openpyxl stores no value with a formula. XlsxWriter stores the one that it is given, or 0."""
    values = (formula.value for formula in formulas)

    def store(cell: re.Match[str]) -> str:
        value = next(values)
        kind = ' t="str"' if isinstance(value, str) else ""
        return cell[0] if value is None else f"{kind}>{cell[1]}<v>{value}</v>"

    pattern = r">(<f>[^<]*</f>)(?:<v ?/>|<v></v>)"
    rewrite(path, f"xl/worksheets/sheet{sheet}.xml", lambda xml: re.sub(pattern, store, xml))


def ods_cell(value: Any, **attributes: int) -> Any:
    if isinstance(value, Formula):
        cell = ods_cell(value.value)
        cell.setAttribute("formula", "of:=" + re.sub(r"([A-Z]\d+)", r"[.\1]", value.text))
        return cell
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
    # These are small, and a reader that held all they describe would take gigabytes.
    styles, padded = folder / "styles.xlsx", folder / "padded.ods"
    write_xlsx(styles, BOOKS["counts"])
    rewrite(styles, "xl/styles.xml", lambda xml: xml.replace("</cellXfs>", "<xf/>" * 10**7 + "</cellXfs>"))
    write_ods(padded, {"Sheet1": [["time"], *([[7]] * 5000)]})
    padding = '<table:table-cell table:number-columns-repeated="16000"/><table:table-cell/></table:table-row>'
    rewrite(padded, "content.xml", lambda xml: xml.replace("</table:table-row>", padding))

    corners = openpyxl.Workbook()
    corners.worksheets[0]["A1"], corners.worksheets[0]["XFD1048576"] = 5, 6
    corners.save(folder / "corners.xlsx")


if __name__ == "__main__":
    main()
