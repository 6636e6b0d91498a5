"""Writes booking.xls, with numbers and text where the extranet has them. Needs xlwt."""
import xlwt

CELLS = {
    "Book number": 7250019384, "Booked by": "Voss, Ida", "Guest name(s)": "Ida Voss",
    "Check-in": "2027-05-04", "Check-out": "2027-05-07", "Booked on": "2027-02-01 09:15:40", "Status": "ok",
    "Rooms": 1, "Persons": 3, "Adults": 2, "Children": 1, "Price": "412.875 EUR", "Commission %": 15,
    "Commission amount": "61.93125 EUR", "Remarks": "PRIVATE", "Booker country": "no", "Unit type": "Mill loft",
    "Duration (nights)": 3, "Cancellation date": "", "Address": "PRIVATE", "Phone number": 4740000123,
}

book = xlwt.Workbook()
sheet = book.add_sheet("Sheet1")
for column, (header, value) in enumerate(CELLS.items()):
    sheet.write(0, column, header)
    sheet.write(1, column, value)
book.save("booking.xls")
