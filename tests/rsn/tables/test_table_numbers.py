import pytest

from rsn.errors import InputError
from rsn.tables import Column, Number, read_table

DEPTH = Column("depth_km", Number(unit="km", ambiguous_above=15), aliases=("top_m",))
HEIGHT = Column("elevation_m", Number(unit="m"), aliases=("elev",))
SPEED = Column("vp_km_s", Number(unit="km/s", ambiguous_above=15))
ERROR = Column("uncertainty_s", Number(unit="s"))
CHARGE = Column("charge_kg", Number(unit="kg", minimum=0, maximum=1e6))
RATE = Column("rate_hz", Number(unit="Hz"))
LATITUDE = Column("latitude", Number(unit="deg", minimum=-90, maximum=90), aliases=("lat",))
LONGITUDE = Column("longitude", Number(unit="deg"), aliases=("lon",))
PLAIN = Column("value", Number())


def read(column, header, *cells, separator="\t"):
    text = "\n".join(f"x{separator}{cell}" for cell in (header, *cells))
    return [row[column.name] for row in read_table(text.encode(), [column])]


@pytest.mark.parametrize(
    ("column", "header", "cell", "expected"),
    [
        (DEPTH, "Depth_m", "1100", 1.1),
        (DEPTH, "DepthM", "1100", 1.1),
        (DEPTH, "Depth in metres", "1100", 1.1),
        (DEPTH, "top_m", "1100", 1.1),
        (DEPTH, "depth_km", "48", 48),
        (DEPTH, "Depth (km b.s.l.)", "48", 48),
        (DEPTH, "depth", "-15", -15),
        (DEPTH, "depth", "850 m", 0.85),
        (DEPTH, "depth (m)", "2km", 2),
        (HEIGHT, "elevation [ft]", "1000", 304.8),
        (HEIGHT, "Elev. (masl)", "12", 12),
        (SPEED, "Vp (m/s)", "5800", 5.8),
        (SPEED, "VP_M_S", "5800", 5.8),
        (SPEED, "V_p [m s⁻¹]", "5800", 5.8),
        (SPEED, "vp (ft/s)", "10000", 3.048),
        (SPEED, "vpkms", "5.8", 5.8),
        (ERROR, "uncertainty_ms", "20", 0.02),
        (ERROR, "Uncertainty (µs)", "20", 0.00002),
        (CHARGE, "Charge (t)", "1.5", 1500),
        (CHARGE, "charge", "100 lbs", 45.359237),
        (RATE, "Rate (kHz)", "2", 2000),
        (PLAIN, "value", "−1,5", -1.5),
        (PLAIN, "value", "1,234.5", 1234.5),
        (PLAIN, "value", "1.234,5", 1234.5),
        (PLAIN, "value", "1\u202f234,5", 1234.5),
        (PLAIN, "value", "1'234'567", 1234567),
        (PLAIN, "value", "0,123", 0.123),
        (PLAIN, "value", "1.234", 1.234),
        (PLAIN, "value", "1,234E-03", 0.001234),
        (PLAIN, "value", "－０．６", -0.6),
        (LATITUDE, "Lat (WGS84)", "-33,875", -33.875),
        (LATITUDE, "Lat (°)", "33.875° S", -33.875),
        (LATITUDE, "Lat (°N)", "-33.875", -33.875),
        (LATITUDE, "lat", "33°52′30″S", -33.875),
        (LATITUDE, "lat", "S 33 52.5", -33.875),
        (LATITUDE, "lat", "33d52m30sN", 33.875),
        (LATITUDE, "lat", "-0:30:00", -0.5),
        (LONGITUDE, "Longitude (°W)", "107.5", -107.5),
        (LONGITUDE, "lon", "107.5E", 107.5),
    ],
)
def test_values_arrive_exactly_in_the_columns_unit(column, header, cell, expected):
    assert read(column, header, cell) == [expected]


@pytest.mark.parametrize(
    ("column", "header", "cell", "message"),
    [
        (DEPTH, "depth", "850", "row 2, column 'depth': '850' could be in km or in m.*header"),
        (DEPTH, "depth", "-850", "could be in km or in m"),
        (SPEED, "Vp", "5800", "km/s or in m/s"),
        (DEPTH, "Depth (s)", "1", "row 1: .*unit of time.*length"),
        (DEPTH, "depth", "1 kg", "unit of mass"),
        (DEPTH, "Depth (m below collar)", "1", "not a unit that converts"),
        (DEPTH, "depth_m_asl", "1", "not a unit that converts"),
        (DEPTH, "depth_km (m)", "1", "not a unit that converts"),
        (DEPTH, "depth_error_km", "1", "no header"),
        (ERROR, "uncertainty (m/s)", "1", "unit of speed"),
        (CHARGE, "charge_tons", "1", "'tons'"),
        (CHARGE, "charge", "-1", "below the minimum of 0 kg"),
        (CHARGE, "charge (t)", "1500", "1500000 kg, above the maximum"),
        (PLAIN, "value", "1,234", "could be 1.234 or 1234.*Write 1.2340 or 1234"),
        (PLAIN, "value", "1e999", "too large"),
        (PLAIN, "value", "5 m", "not a plain number"),
        *[(PLAIN, "value", x, "not a number") for x in ("NaN", "-inf", "1_0", "1,23,4", "1 2")],
        (LATITUDE, "lat", "nan", "not an angle"),
        (LATITUDE, "lat", "33 E", "takes N or S"),
        (LATITUDE, "lat (W)", "33", "takes N or S"),
        (LATITUDE, "lat", "-33 S", "Keep only one"),
        (LONGITUDE, "lon (W)", "-107", "Keep only one"),
        (LATITUDE, "lat", "33°61'", "60 or more"),
        (LATITUDE, "lat", "33.5°30'", "fraction"),
        (LATITUDE, "lat", "33d52m30s", "seconds or for south"),
    ],
)
def test_doubtful_numbers_are_refused_with_the_cause(column, header, cell, message):
    with pytest.raises(InputError, match=message):
        read(column, header, cell)


@pytest.mark.parametrize(
    ("cells", "separator", "first"),
    [
        (["1,234", "2,5"], ";", 1.234),
        (["1.234", "2,5"], ";", 1234),
        (["1.234", "2.5"], ";", 1.234),
        (["1,234", "2.5"], "\t", 1234),
        (['"1,234"', '"1,234,567"'], ",", 1234),
    ],
)
def test_another_row_settles_the_decimal_mark(cells, separator, first):
    assert read(PLAIN, "value", *cells, separator=separator)[0] == first


def test_another_column_settles_the_decimal_mark():
    [row] = read_table(b"lat;depth_km\n47,123;1,250", [LATITUDE, DEPTH])
    assert row["depth_km"] == 1.25


@pytest.mark.parametrize(
    ("cells", "separator"),
    [
        (["1.234"], ";"),
        (["1,234", "2.5"], ";"),
        (["1.234", '"2,5"'], ","),
        (["1,234", "2,5", "2.5"], "\t"),
    ],
)
def test_conflicting_signs_do_not_settle_the_decimal_mark(cells, separator):
    with pytest.raises(InputError, match=r"could be 1\.234 or 1234"):
        read(PLAIN, "value", *cells, separator=separator)


def test_a_header_goes_to_the_field_that_it_names_best():
    burial = Column("burial_m", Number(unit="m"), aliases=("depth",), required=False)
    [row] = read_table(b"Depth (m)\n500", [burial, DEPTH])
    assert (row["depth_km"], row["burial_m"]) == (0.5, None)


def test_a_unit_that_has_no_conversions_must_be_the_columns_own():
    gain = Column("counts_per_m_s", Number(unit="counts/m/s"), aliases=("sensitivity",))
    assert read(gain, "Sensitivity (counts/(m/s))", "4e8") == [4e8]
    assert read(gain, "counts_per_m_s", "4e8") == [4e8]
    with pytest.raises(InputError, match="not a unit that converts"):
        read(gain, "Sensitivity (V/(m/s))", "28.8")
