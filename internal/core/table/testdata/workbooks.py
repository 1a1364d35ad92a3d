"""Writes the same cells with two independent libraries."""
from datetime import date, datetime, time

import openpyxl
import xlsxwriter

ROWS = [
    ["Feeder 9"],
    [],
    ["name", "when", "clock", "share", "value", "closed"],
    ["07", datetime(2024, 2, 29, 23, 45), time(0, 15), 0.075, 1.234, True],
    ['A, <b> & "c"', date(2024, 3, 1), time(23), 1, 1e-7, False],
    ["=1+1", None, None, None, "1,5"],
    ["both"],
    [None, None, None, None, -3],
]
FORMATS = ["General", "dd/mm/yyyy hh:mm", "h:mm AM/PM", "0.0%", '#,##0.00 "days"', "General"]
CELLS = [(i, j, value) for i, row in enumerate(ROWS) for j, value in enumerate(row) if value is not None]

book = openpyxl.Workbook()
book.properties.creator = None
sheet = book.active
sheet.title = "Bus & line"
for i, j, value in CELLS:
    cell = sheet.cell(i + 1, j + 1, value)
    cell.number_format = FORMATS[j]
    if isinstance(value, str):
        cell.data_type = "s"
sheet.merge_cells("A7:A8")
hidden = book.create_sheet("Old")
hidden["A1"], hidden.sheet_state = 1, "hidden"
book.save("openpyxl.xlsx")

with xlsxwriter.Workbook("xlsxwriter-1904.xlsx", {"date_1904": True, "strings_to_formulas": False}) as book:
    sheet = book.add_worksheet("Bus & line")
    sheet.merge_range("A7:A8", "")
    for i, j, value in CELLS:
        sheet.write(i, j, value, book.add_format({"num_format": FORMATS[j]}))
    hidden = book.add_worksheet("Old")
    hidden.write(0, 0, 1)
    hidden.hide()
