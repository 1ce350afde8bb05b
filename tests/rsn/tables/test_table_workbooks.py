from datetime import UTC, date, datetime, time
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile

import pytest
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from rsn.errors import InputError
from rsn.tables import Column, Flag, Number, Text, Time, read_table

STATION = Column("station", Text())
MOMENT = datetime(2026, 3, 4, 14, 5, 30, 120000, tzinfo=UTC)


def book_of(*rows):
    book = Workbook()
    for row in rows:
        book.active.append(row)
    return book


def saved(book):
    content = BytesIO()
    book.save(content)
    return content.getvalue()


def read_cell(value, number_format, kind):
    book = book_of(["station", "value"], ["A", value])
    book.active["B2"].number_format = number_format
    [row] = read_table(saved(book), [STATION, Column("value", kind, required=False)])
    return row["value"]


@pytest.mark.parametrize(
    ("value", "number_format", "kind", "expected"),
    [
        (1, "000", Text(), "001"),
        ("001", "@", Text(), "001"),
        (12.0, "General", Text(), "12"),
        (1.1, "0.00", Text(), "1.10"),
        (1.2345, "0.0", Number(), 1.2345),
        (1234.5, "#,##0", Number(), 1234.5),
        (1e-7, "General", Number(), 1e-7),
        (1000, '0 "ft"', Number(unit="m"), 304.8),
        (0.05, "0%", Number(unit="%"), 5),
        (True, "General", Flag(), True),
        (None, "0.0", Number(), None),
        (MOMENT.replace(tzinfo=None), "mm:ss.0", Time(), MOMENT),
        (46085.5868055556, "d/m/yy h:mm", Time(), datetime(2026, 3, 4, 14, 5, tzinfo=UTC)),
        (46085, "d/m/yy h:mm", Time(), datetime(2026, 3, 4, tzinfo=UTC)),
    ],
)
def test_a_cell_is_read_whole_and_as_its_format_means(value, number_format, kind, expected):
    assert read_cell(value, number_format, kind) == expected


def test_date_cells_keep_what_they_hold_below_a_millisecond():
    moment = MOMENT.replace(microsecond=691341)
    read = read_cell(moment.replace(tzinfo=None), "yyyy-mm-dd hh:mm:ss", Time())
    assert abs((read - moment).total_seconds()) <= 1e-6


@pytest.mark.parametrize(
    ("value", "number_format", "kind", "message"),
    [
        ("=1+1", "General", Number(), "formula with no saved result"),
        ("#N/A", "General", Text(), "Excel error"),
        (date(2026, 3, 1), "d-mmm", Text(), "Excel date"),
        (date(2026, 5, 1), "d-mmm", Number(), "turned into a date"),
        (date(2026, 5, 1), "yyyy-mm-dd", Time(), "no time of day"),
        (46085.5, "General", Time(), "bare number"),
        (1e12, "yyyy-mm-dd", Time(), "is not one"),
        (0.05, "0%", Number(unit="mm"), "percentage"),
    ],
)
def test_doubtful_cells_are_refused(value, number_format, kind, message):
    with pytest.raises(InputError, match=f"row 2, column 'value': .*{message}"):
        read_cell(value, number_format, kind)


@pytest.mark.parametrize("mac", [False, True])
def test_date_and_time_cells_join_under_either_epoch(mac):
    book = book_of(["Blasts"], [], [None, "Date", "Time", "Cost"])
    book.active.append([None, date(2026, 3, 4), time(14, 5, 30, 120000), "=1/0"])
    if mac:
        book.epoch = CALENDAR_MAC_1904
    [row] = read_table(saved(book), [Column("time", Time())])
    assert (row.number, row["time"]) == (4, MOMENT)


def test_a_number_cell_is_never_taken_for_thousands():
    rows = read_table(saved(book_of(["value"], [1.234], ["2,5"])), [Column("value", Number())])
    assert [row["value"] for row in rows] == [1.234, 2.5]


def test_the_one_visible_sheet_with_the_header_is_read():
    book = book_of(["Read me"])
    for title in ("Old", "New"):
        sheet = book.create_sheet(title)
        sheet["A1"], sheet["A2"] = "station", title
    with pytest.raises(InputError, match="'Old' and 'New' each hold"):
        read_table(saved(book), [STATION])
    book["Old"].sheet_state = "hidden"
    assert read_table(saved(book), [STATION])[0]["station"] == "New"


def test_a_value_merged_over_rows_is_not_taken_for_a_blank():
    book = book_of(["station", "charge"], ["A", 500], ["B"])
    book.active.merge_cells("B2:B3")
    with pytest.raises(InputError, match=r"row 3, column 'charge': .*merged"):
        read_table(saved(book), [STATION, Column("charge", Number(), required=False)])


def test_a_wrongly_stated_size_loses_no_rows():
    content = BytesIO()
    original = ZipFile(BytesIO(saved(book_of(["station"], ["A"], ["B"]))))
    assert b'"A1:A3"' in original.read("xl/worksheets/sheet1.xml")
    with ZipFile(content, "w") as archive:
        for name in original.namelist():
            archive.writestr(name, original.read(name).replace(b'"A1:A3"', b'"A1:A2"'))
    assert len(read_table(content.getvalue(), [STATION])) == 2


def test_a_workbook_that_unpacks_too_far_is_refused():
    content = BytesIO(saved(book_of(["station"], ["A"])))
    with ZipFile(content, "a", ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/padding.xml", bytes(100_000_001))
    with pytest.raises(InputError, match="100 MB"):
        read_table(content.getvalue(), [STATION])


def test_a_sheet_that_is_too_wide_is_refused():
    with pytest.raises(InputError, match="500 columns"):
        read_table(saved(book_of(["station"], {501: "x"})), [STATION])
