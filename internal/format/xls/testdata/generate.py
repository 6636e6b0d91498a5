"""Writes the workbooks that the tests read. Needs xlwt, and Gnumeric's ssconvert."""
import datetime
import subprocess
import tempfile

import xlwt


def style(number_format):
    return xlwt.easyxf(num_format_str=number_format)


def values(path, from1904=False):
    book = xlwt.Workbook(encoding="utf-8")
    book.dates_1904 = from1904
    sheet = book.add_sheet("Séjours")
    sheet.write(0, 0, "Inès Marlowe")
    sheet.write(0, 2, "two\nlines")
    sheet.write_rich_text(0, 3, ["half ", ("bold", xlwt.easyfont("bold on"))])
    for column, number in enumerate([3, -7, 12.34, 0.5, 4718203956, 0.1 + 0.2, 0]):
        sheet.write(2, column, number)
    sheet.write(3, 0, datetime.date(2027, 3, 14), style("M/D/YY"))
    sheet.write(3, 1, datetime.datetime(2027, 3, 14, 18), style("dd.mm.yyyy hh:mm"))
    sheet.write(3, 2, 4, style('0" days"'))
    sheet.write(3, 3, 120.5, style("[Red]0.00"))
    sheet.write(4, 0, True)
    sheet.write(4, 1, False)
    sheet.row(4).set_cell_error(2, 0x2A)
    old = book.add_sheet("Old")
    old.visibility = 1
    old.write(0, 0, "copy")
    book.save(path)


def formulas(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sums")
    for column, formula in enumerate(["2*3.5", '"ab"&"cd"', "1<2", "1/0", '""']):
        sheet.write(0, column, xlwt.Formula(formula))
    sheet.write(0, 5, xlwt.Formula("DATE(2027;3;14)"), style("yyyy-mm-dd"))
    book.save(path)


def strings(path):
    book = xlwt.Workbook(encoding="utf-8")
    sheet = book.add_sheet("Long")
    for row, text in enumerate(["é" * 9000, "予約" * 2500, "\U0001F3E0 home", "last"]):
        sheet.write(row, 0, text)
    book.save(path)


def convert(source, target, exporter):
    # Gnumeric's own format comes between, or it would keep the source's code page, which BIFF5 does not have.
    with tempfile.NamedTemporaryFile(suffix=".gnumeric") as between:
        subprocess.run(["ssconvert", "--recalc", source, between.name], check=True)
        subprocess.run(["ssconvert", "-T", "Gnumeric_Excel:" + exporter, between.name, target], check=True)


values("xlwt.xls")
values("xlwt-1904.xls", from1904=True)
strings("xlwt-strings.xls")
formulas("gnumeric-formulas.xls")
convert("gnumeric-formulas.xls", "gnumeric-formulas.xls", "excel_biff8")
convert("xlwt.xls", "gnumeric-97.xls", "excel_biff8")
convert("xlwt.xls", "gnumeric-95.xls", "excel_biff7")
