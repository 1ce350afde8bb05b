from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command

from processing.slopes.models import Reading
from rsn.errors import InputError
from tests.support.people import client_of, member, post

PRISMS = "Date;Prism;Movement (cm)\n2026-03-04;W1;1,5\n2026-03-05;W1;2\n2026-03-05;001;-0,1\n"
RAIN = "time,rainfall_mm\n2026-03-04 09:00,12.5\n2026-03-05 09:00,\n"


def held():
    rows = Reading.objects.order_by("series__name", "time")
    return [(r.series.kind, r.series.name, f"{r.time:%d %H}", r.value_mm) for r in rows]


@pytest.fixture
def bring(wall, tmp_path):
    def run(*texts, options=()):
        paths = [tmp_path / f"{n}.csv" for n in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text)
        return call_command("import", "series", *map(str, paths), "--network", "wall", *options)

    return run


def test_tables_are_imported_once_and_corrected_by_importing_again(bring):
    assert "3 new" in bring(PRISMS, RAIN, options=["--name", "Office", "--time-zone", "UTC+08:00"])
    assert held() == [
        ("displacement", "001", "04 16", -1),
        ("rainfall", "Office", "04 01", 12.5),
        ("displacement", "W1", "03 16", 15),
        ("displacement", "W1", "04 16", 20),
    ]
    again = bring(PRISMS.replace("1,5", "1,6"), options=["--time-zone", "UTC+08:00"])
    assert "0 new, 1 corrected" in again


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RAIN + "2026-03-06 09:00,-1\n", "row 4.*below the minimum"),
        (RAIN + "2026-03-04 09:00,3\n", "row 4: an earlier row has another rainfall"),
        ("time,name\n2026-03-04,W1\n", "no values in a column rainfall_mm or displacement_mm"),
    ],
)
def test_a_bad_table_names_its_fault_and_nothing_is_imported(bring, text, message):
    with pytest.raises(InputError, match=message):
        bring(PRISMS, text)
    assert held() == []


def test_readings_come_by_upload_and_by_the_api_and_go_out_as_csv(wall):
    analyst = client_of(member(wall, "analyst"))
    file = SimpleUploadedFile("rain.csv", RAIN.encode())
    page = analyst.post("/networks/wall/slopes/series/", {"file": file}, follow=True)
    assert "1 new" in page.text
    time = datetime(2026, 3, 6, tzinfo=UTC).isoformat()
    given = {"network": "wall", "kind": "rainfall", "name": "Rainfall"}
    bad = post(analyst, "/api/v1/series/", **given, readings=[{"time": time, "value_mm": -2}])
    assert "must be from 0 to 5000 mm" in bad.json()["detail"]
    made = post(
        analyst, "/api/v1/series/", **given, readings=[{"time": time, "value_mm": 2}]
    ).json()
    assert made["reading_count"] == 2
    lines = analyst.get(f"/api/v1/series/{made['id']}/readings/?format=csv").streaming_content
    assert b"".join(lines).decode().split() == [
        *("time,value_mm", "2026-03-04T09:00:00Z,12.5", "2026-03-06T00:00:00Z,2.0")
    ]
    analyst.post(f"/networks/wall/slopes/series/{made['id']}/remove/")
    assert held() == []
