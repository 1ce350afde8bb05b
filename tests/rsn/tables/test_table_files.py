"""Encodings, separators, layouts and limits: each gives the clean file's result, or a cause."""

import csv
import io
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rsn.errors import InputError
from rsn.tables import Column, Flag, Number, TableOptions, Text, Time, read_table

COLUMNS = [
    Column("station", Text(max_length=8), aliases=("sta", "site")),
    Column("latitude", Number(unit="deg", minimum=-90, maximum=90), aliases=("lat",)),
    Column("elevation_m", Number(unit="m"), aliases=("elev",)),
    Column("name", Text(), required=False),
]
HEADER = "station,latitude,elevation_m,name\n"
CLEAN = HEADER + "001,-33.5,1200.5,Côte\nNA,12.25,-80,\n"
EXPECTED = [["001", -33.5, 1200.5, "Côte"], ["NA", 12.25, -80.0, None]]
seeded = settings(derandomize=True, deadline=None, max_examples=200)


def read(content, **options):
    content = content.encode() if isinstance(content, str) else content
    rows = read_table(content, COLUMNS, "sites.csv", TableOptions(**options))
    return [[row[column.name] for column in COLUMNS] for row in rows]


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends_need_no_option(encoding, line_end):
    assert read(CLEAN.replace("\n", line_end).encode(encoding)) == EXPECTED


@pytest.mark.parametrize(
    "text",
    [
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "#" + CLEAN.replace(",", " | "),
        '"North" pit: station, latitude\n\n,,,\n' + CLEAN.replace("\nNA", "\n\n,,,\nNA"),
        "Station latitude and elevation_m\n" + CLEAN,
        CLEAN.replace("\nNA", "\n# moved, in May\nNA") + "\x1a",
        CLEAN.replace("\nNA", f"\n{HEADER}NA"),
        CLEAN.replace("-80,", "-80"),
        CLEAN.replace("001", '="001"').replace("NA", "\u200bNA\u00a0"),
        CLEAN.replace("Côte", "Co\u0302te"),
        f"```csv\n{CLEAN}```\n",
        HEADER + "001,-33.5,1200.5,Côte,\nNA,12.25,-80,,\n",
        HEADER + ",deg,(m),\n" + CLEAN.removeprefix(HEADER),
        "NAME,Owner,Elev (m),Lat,Site\nCôte,x,1200.5,-33.5,001\n,y,-80,12.25,NA",
        "|sta|lat|elev|name|\n|---|---|---|---|\n|001|-33.5|1200.5|Côte|\n|NA|12.25|-80||",
        '# sta  lat  elev (m)  name\n001  -33.5  1200.5  Côte\nNA   12.25  -80  ""',
    ],
)
def test_layouts_give_the_clean_result(text):
    assert read(text) == EXPECTED


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Głogów", "cp1250"), ("Норильск", "cp1251"), ("大同煤矿", "gbk"), ("Müller", "cp850")],
)
def test_other_code_pages_are_refused_until_named(name, encoding):
    content = f"{HEADER}A,1,2,{name}".encode(encoding)
    with pytest.raises(InputError, match=r"sites\.csv, row 2: .*--encoding"):
        read(content)
    assert read(content, encoding=encoding) == [["A", 1, 2, name]]


def test_a_byte_order_mark_outranks_the_option():
    assert read(CLEAN.encode("utf-16"), encoding="cp1250") == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n", "empty"),
        (HEADER, "row 1: there are no rows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", r"old \.xls"),
        (b"PK\x03\x04 cut short", "damaged workbook"),
        ("<?xml version='1.0'?><a/>", "XML"),
        (CLEAN.encode() + b"B,1,2,C\xf4te", "row 4: .*partly UTF-8"),
        ("A,1,2\nB,3,4", "no header.*station, latitude, elevation_m"),
        ("sta,elev\nA,1", r"row 1: .*no column for latitude \(or lat\).*'sta', 'elev'"),
        ("sta,site,lat,elev\nA,B,1,2", r"1 \('sta'\) and 2 \('site'\) both mean station"),
        ("station,Station,lat,elev\nA,B,1,2", "both mean station"),
        (HEADER + "A,1,5,200,Pit", "row 2: it has 5 cells"),
        (HEADER + "A,1,5,200,\nB,2,300,", "row 2: it has 5 cells"),
        ("sta lat elev name\nA 200 Pit", "row 2: it has 3 cells"),
        (HEADER + 'A,1,2,"Pit\nB,3,4,Dam', "row 2: a quotation mark"),
        (HEADER + 'A,1,2,"\nB,3,4,"\nC,5,6,', "row 2: a quotation mark"),
        (HEADER + "#A,1,2,", "row 2: .*values or a comment"),
        (HEADER + "A,,2,", "row 2, column 'latitude': the cell is blank"),
        (HEADER + "ABCDEFGHI,1,2,", "'ABCDEFGHI' has 9 characters, over the limit of 8"),
        ("sta,lat,N/S,elev\nA,33,S,2", "row 2: 'S' in column 'N/S' may change"),
        ("sta,lat,elev,Units\nA,33,2,ft", "row 2: 'ft' in column 'Units' may change"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=rf"^sites\.csv.*{message}"):
        read(content)


@pytest.mark.parametrize(
    ("unit", "count", "message"),
    [
        (b"x", 50_000_001, "50 MB"),
        (b"1\n", 1_048_577, "1,048,576 rows"),
        (b"x", 100_001, "100,000 characters"),
        (b"sta,lat,elev,", 167, "500 columns"),
    ],
)
def test_past_a_limit_the_refusal_names_it(unit, count, message):
    with pytest.raises(InputError, match=message):
        read(unit * count)


def test_a_path_is_read_or_its_fault_is_named(tmp_path):
    path = tmp_path / "sites.xlsx"
    with pytest.raises(InputError, match=r"^sites\.xlsx: there is no such file"):
        read_table(path, COLUMNS)
    with pytest.raises(InputError, match="folder"):
        read_table(tmp_path, COLUMNS)
    path.write_text(CLEAN, encoding="utf-8")
    assert [row["station"] for row in read_table(path, COLUMNS)] == ["001", "NA"]
    with pytest.raises(InputError, match="cannot be read"):
        read_table(path / "inside.csv", COLUMNS)


def test_rows_are_numbered_as_an_editor_shows_them():
    text = f'Title\n\n{HEADER}A,1,2,"two\nlines"\n\n#12,3,4,'
    rows = read_table(text.encode(), COLUMNS, "sites.csv")
    assert [(row.number, row["station"]) for row in rows] == [(4, "A"), (7, "#12")]
    assert str(rows[1].error("no such site.")) == "sites.csv, row 7: no such site."


def test_the_exact_name_wins_over_an_alias():
    assert read("site,Station,lat,elev\nNorth pit,A,1,2") == [["A", 1, 2, None]]


def test_a_code_that_spells_a_unit_is_not_a_row_of_units():
    rows = read_table(b"station\nKM\nFT", COLUMNS[:1])
    assert [row["station"] for row in rows] == ["KM", "FT"]


def test_flags_take_the_usual_words_and_no_others():
    columns = [Column("gps", Flag())]
    rows = read_table(b"GPS?\nYes\nn\nTRUE\n0\n1.0\nFALSCH", columns)
    assert [row["gps"] for row in rows] == [True, False, True, False, True, False]
    with pytest.raises(InputError, match="'maybe' is neither yes nor no"):
        read_table(b"gps\nmaybe", columns)


@seeded
@given(
    st.lists(
        st.tuples(
            st.text("AN01", min_size=1, max_size=5),
            st.floats(-90, 90),
            st.floats(-1e4, 1e4),
            st.text('aé,;"| ', max_size=9).map(lambda text: text.strip() or None),
        ).map(list),
        min_size=1,
        max_size=5,
    ),
    st.sampled_from(",\t|"),
)
def test_what_the_csv_module_writes_is_read_back(rows, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows([HEADER.strip().split(","), *rows])
    assert read(text.getvalue()) == rows


@seeded
@given(st.text("0123456789.,:/-+eETZNSd°' \";\n#m²٣", max_size=24), st.integers(0, 3))
def test_any_cell_gives_a_value_or_an_input_error(cell, which):
    kind = [Number(unit="m"), Number(unit="deg"), Time(date_only=True), Flag()][which]
    with suppress(InputError):
        assert read_table(f"a\tb\nx\t{cell}".encode(), [Column("a", Text()), Column("b", kind)])
