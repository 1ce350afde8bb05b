import argparse
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rsn.errors import InputError
from rsn.tables import Column, TableOptions, Time, add_table_arguments, read_table, table_options

TIME = Column("time", Time(), aliases=("origin_time",))
MOMENT = datetime(2026, 3, 24, 14, 5, tzinfo=UTC)


def read(text, column=TIME, **options):
    rows = read_table(text.encode(), [column], options=TableOptions(**options))
    return [row[column.name] for row in rows]


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-24T14:05:00Z",
        "2026/3/24 14:05",
        "20260324T140500",
        "2026-03-24 14:05:00 UTC",
        "2026-03-24T22:05:00+08:00",
        "2026-03-24 10:35 -0330",
        "2026-03-24 16:05 UTC+2",
        "2026-03-24 22:05 Australia/Perth",
        "24.03.2026 14h05",
        "3/24/2026 2:05\u202fPM",
        "3/24/26 2:05:00 p.m.",
        "24-Mar-26 14:05",
        "Tuesday, March 24th, 2026 at 2:05pm",
        "14:05 24/03/2026",
    ],
)
def test_the_usual_spellings_are_one_instant(cell):
    [time] = read(f"x;time\nx;{cell}")
    assert (time, time.tzinfo) == (MOMENT, UTC)


@pytest.mark.parametrize(
    "text",
    [
        "Date,Time\n2026-03-24,22:05",
        "Time,Date\n10:05 PM,2026-03-24 00:00:00",
        "Origin Date,Origin Time\n24/03/2026,22:05",
        "Date/Time\n2026-03-24 22:05",
        "Local time\n2026-03-24 22:05",
        "Time (AWST)\n2026-03-24 22:05",
        "Time (UTC)\n2026-03-24 14:05",
        "time_utc\n2026-03-24 14:05",
        "Time UTC+2\n2026-03-24 16:05",
        "Time (UTC)\n2026-03-24 15:05+01:00",
        "Date (UTC),Time (hh:mm)\n2026-03-24,14:05",
        "date,time\n,UTC\n2026-03-24,14:05",
        "time,Time zone\n2026-03-24 15:05,Europe/Warsaw",
    ],
)
def test_the_table_outranks_the_option_for_the_zone(text):
    assert read(text, time_zone="Australia/Perth") == [MOMENT]


@pytest.mark.parametrize("header", ["Start date,Start time", "Start,Start time", "Date,Start"])
def test_any_field_can_have_its_date_in_another_column(header):
    start = Column("start", Time(date_only=True))
    assert read(f"{header}\n2026-03-24,14:05", start) == [MOMENT]


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("2026-03-24 14:05:01,000123", "2026-03-24 14:05:01.000123"),
        ("2026-03-24 14:05:59.999999900", "2026-03-24 14:06"),
        ("2026-03-24 12:05 AM", "2026-03-24 00:05"),
        ("2026-03-24 24:00", "2026-03-25 00:00"),
        ("2016-12-31T23:59:60.5Z", "2017-01-01 00:00:00.5"),
        ("03/03/2026 01:00", "2026-03-03 01:00"),
    ],
)
def test_the_edges_of_the_clock(cell, expected):
    assert read(f"x;time\nx;{cell}") == [datetime.fromisoformat(f"{expected}Z")]


@pytest.mark.parametrize(
    ("text", "order", "month"),
    [
        ("time\n03/04/2026 10:00", "dmy", 4),
        ("time\n03/04/26 10:00", "mdy", 3),
        ("time\n03/04/2026 10:00\n13/04/2026 10:00", None, 4),
        ("date,time\n03/04/2026,10:00\n04/13/2026,10:00", None, 3),
        ("Date (dd/mm/yyyy),time\n03/04/2026,10:00", None, 4),
    ],
)
def test_the_option_the_header_or_another_row_settles_the_date_order(text, order, month):
    assert read(text, date_order=order)[0].month == month


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("time\n03/04/2026 10:00", {}, "4 March 2026 or 3 April 2026.*--date-order"),
        ("time\n25/04/26 10:00", {}, "26 April 2025 or 25 April 2026"),
        ("time\n13/04/2026 10:00\n04/13/2026 10:00", {}, "row 3.*row 2 has the day first"),
        ("time\n04/13/2026 10:00", {"date_order": "dmy"}, "the date order is dmy"),
        ("time\n2026-10-25 02:30", {"time_zone": "Europe/Warsaw"}, r"twice.*\+02:00 or \+01:00"),
        ("time\n2026-03-29 02:30", {"time_zone": "Europe/Warsaw"}, "never happened"),
        ("time\n2026-03-24 02:30 CST", {}, "marked CST.*--time-zone"),
        ("Time (local)\n2026-03-24 02:30", {}, "local time.*--time-zone"),
        ("Date (UTC),Time (local)\n2026-03-24,02:30", {}, "another zone"),
        ("time\n2026-03-24 02:30+25:00", {}, "unknown zone"),
        ("time\n2026-03-24", {}, "no time of day"),
        ("date,time\n2026-03-24,", {}, "columns 'date' and 'time'.*no time of day"),
        ("time\n14:05", {}, "no date"),
        ("date,time\n2026-03-24,05:10.8", {}, "not a date and time"),
        ("date,time\n2026-03-23,2026-03-24 14:05", {}, "two different dates"),
        ("time,sec\n2026-03-24 14:05,12.5", {}, "column 'sec' may change"),
        ("time\n46085.58", {}, "bare number"),
        ("time\nMarch 2026 10:00", {}, "not a date and time"),
        ("time\n2026-02-30 10:00", {}, "not a date in the calendar"),
        ("time\n2026-03-24 24:01", {}, "not a time of day"),
        ("time\n2026-03-24 14:05 AM", {}, "1 to 12"),
        ("time\n0026-03-24 14:05", {}, "before 1900"),
        ("time\n9999-12-31 24:00", {}, "end of the calendar"),
        ("", {"time_zone": "Mars/Olympus"}, "time zone 'Mars/Olympus'"),
        ("", {"date_order": "ydm"}, "date order 'ydm'"),
        ("", {"encoding": "base64"}, "encoding 'base64'"),
    ],
)
def test_doubtful_times_are_refused_with_the_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_the_zones_abbreviation_settles_the_repeated_hour():
    times = read("time\n2026-10-25 02:30 CEST\n2026-10-25 02:30 CET", time_zone="Europe/Warsaw")
    assert [time.hour for time in times] == [0, 1]


def test_a_bare_date_is_local_midnight_where_dates_are_allowed():
    day = Column("time", Time(date_only=True))
    assert read("Date\n2026-03-24", day, time_zone="UTC+08:00") == [
        datetime(2026, 3, 23, 16, tzinfo=UTC)
    ]


@settings(derandomize=True, deadline=None)
@given(
    st.integers(0, 2 * 10**15),
    st.sampled_from(["America/Santiago", "Asia/Kathmandu", "Australia/Lord_Howe"]),
    st.sampled_from(["%d/%m/%Y %H:%M:%S.%f%z", "%d %b %Y %I:%M:%S.%f %p %z"]),
)
def test_what_strftime_writes_is_read_back(microseconds, zone, spelling):
    time = datetime(1980, 1, 1, tzinfo=UTC) + timedelta(microseconds=microseconds)
    assert read(f"time\n{time.astimezone(ZoneInfo(zone)):{spelling}}", date_order="dmy") == [time]


def test_a_commands_flags_outrank_the_networks_zone():
    parser = argparse.ArgumentParser()
    add_table_arguments(parser)
    flags = ["--time-zone", "UTC", "--date-order", "mdy", "--encoding", "cp1250"]
    assert table_options(vars(parser.parse_args([])), "Africa/Accra").time_zone == "Africa/Accra"
    assert table_options(vars(parser.parse_args(flags)), "Africa/Accra") == TableOptions(
        "UTC", "mdy", "cp1250"
    )
