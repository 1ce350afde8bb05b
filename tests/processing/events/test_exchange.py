import csv
import json
from datetime import timedelta
from io import BytesIO, StringIO
from pathlib import Path

import obspy
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext
from lxml import etree, html
from openpyxl import load_workbook

from demo.district import MINES
from processing.events.catalogue_files import read_catalogue
from processing.events.catalogue_table import catalogue_table
from processing.events.exchange.columns import ExportColumn
from processing.events.exchange.formats import FORMATS
from processing.events.models import Event, Magnitude, Origin
from processing.events.relocating import start_relocation
from processing.events.richter.comparing import compare
from processing.events.richter.versions import measured
from processing.events.tasks import hold_events, note_metadata
from rsn.errors import InputError
from rsn.ledger.models import Work
from rsn.tables import TableOptions
from stations.models import DataRequest
from stations.networks import ensure_network
from stations.spans import Span
from tests.support.mine_grids import MARKUP, degrees_of, give_grid
from tests.support.people import client_of, member, post, stranger
from tests.support.rated_events import FIRST, add_catalogue, add_event

TABLE = """Event,Date,Time,Lat,Lon,Depth (m),Mw,Type
a1,2019-03-04,20:00:00.37,-30.42,121.08,750,1.4,rockburst
a2,2019-03-05,06:30:10,-30.41,121.07,,,hum
"""
DOUBLED = [ExportColumn("doubled", F("preferred_magnitude__value") * 2)]
SCHEMA = Path(obspy.__file__).parent / "io/quakeml/data/QuakeML-1.2.xsd"


def export(client, form, network="district", **filters):
    reply = client.get("/api/v1/events/export/", {"format": form, "network": network, **filters})
    return b"".join(reply.streaming_content)


def records(client, network="district", **filters):
    return [
        one["properties"]
        for one in json.loads(export(client, "geojson", network, **filters))["features"]
    ]


def bring(client, data=TABLE, network="district", **more):
    file = SimpleUploadedFile("old.csv", data.encode() if isinstance(data, str) else data)
    return client.post(f"/api/v1/networks/{network}/imports/", {"file": file, **more}).json()


def check_quakeml(xml):
    etree.XMLSchema(etree.parse(SCHEMA)).assertValid(etree.fromstring(xml))
    return obspy.read_events(BytesIO(xml))


@pytest.mark.parametrize("form", ["csv", "xlsx", "quakeml"])
def test_a_catalogue_exported_and_imported_comes_back_equal(network, analyst, form):
    give_grid(network)
    events, _ = add_catalogue(network, 4)
    add_event(network, FIRST - timedelta(days=3), MINES[0], type="blast")
    Magnitude.objects.filter(event=events[0]).update(is_final=False)
    Magnitude.objects.filter(event=events[1]).update(is_lower_bound=True)
    fixed = {"fixed_depth_km": 0.75, "likelihood": "l2"}
    Origin.objects.filter(event=events[2]).update(at_edge=True, grade="D", settings=fixed)
    bring(analyst)
    other = ensure_network("new")
    give_grid(other)
    theirs = client_of(member(other, "analyst"))
    data = export(analyst, form)
    assert bring(theirs, data, "new")["new_count"] == 7
    names = dict.fromkeys(["id", "network", "imported_from", "imported_id"])
    before, after = records(analyst), records(theirs, "new")
    for old, new in zip(before, after, strict=True):
        assert new | names == old | names
        assert new["imported_id"].endswith(old["id"])
    assert before[1]["latitude"] == pytest.approx(MINES[0].latitude, abs=1e-9)
    assert bring(theirs, data, "new")["unchanged_count"] == 7
    assert bring(analyst, data, imported_from="again")["left_out_count"] == 7
    assert (Event.objects.count(), Origin.objects.count()) == (14, 14)


def test_grid_coordinates_are_imported_and_exported_within_a_centimetre(network, analyst):
    grid = give_grid(network).coordinates
    table = "time,Easting,Northing,RL,mag\n2020-01-01 00:00,10432.17,19876.54,4321.09,1\n"
    bring(analyst, table)
    (found,) = records(analyst)
    on_grid = [found[f"{axis}_m"] for axis in ("easting", "northing", "level")]
    assert on_grid == pytest.approx([10432.17, 19876.54, 4321.09], abs=0.01)
    (reference,) = read_catalogue(table.encode(), "t", TableOptions(), grid)
    truth = pytest.approx((*degrees_of(10432.17, 19876.54), 0.67891), abs=1e-7)
    assert (reference.latitude, reference.longitude, reference.depth_km) == truth
    assert (found["latitude"], found["longitude"], found["depth_km"]) == truth
    assert ">10432<" in analyst.get("/networks/district/events/").text


def test_text_stays_text_in_every_format(network, analyst):
    bring(
        analyst,
        TABLE.replace("Mw", "Mag").replace("a1", "@SUM(1)"),
        imported_from=MARKUP,
        magnitude_type="=<b>",
    )
    row = list(csv.DictReader(StringIO(export(analyst, "csv").decode())))[1]
    assert (row["imported_from"], row["imported_id"]) == (f"'{MARKUP}", "'@SUM(1)")
    assert row["latitude"] == "-30.42"
    cells = [cell for row in load_workbook(BytesIO(export(analyst, "xlsx"))).active for cell in row]
    assert "f" not in {cell.data_type for cell in cells}
    assert MARKUP in [cell.value for cell in cells]
    mark = etree.fromstring(export(analyst, "kml")).findall(".//{*}Placemark")[1]
    for tag, text in (("name", "=<b> 1.4"), ("description", MARKUP)):
        shown = html.fragment_fromstring(mark.findtext(f"{{*}}{tag}"), create_parent=True)
        assert {one.tag for one in shown} <= {"br"}
        assert text in shown.text_content()
    assert mark.findtext(".//{*}coordinates") == "121.08,-30.42"
    quake = check_quakeml(export(analyst, "quakeml"))[1]
    assert quake.preferred_origin().creation_info.agency_id == MARKUP
    for page in ("events/", "import/", ""):
        assert "<img src=x" not in analyst.get(f"/networks/district/{page}").text


@pytest.mark.parametrize("form", FORMATS)
def test_an_exports_queries_do_not_grow_with_its_rows(network, analyst, form):
    give_grid(network)
    network.events.create(time=FIRST, window_start_ns=0, window_end_ns=1)
    counts = []
    for text in (
        TABLE,
        "time,lat,lon\n" + "".join(f"2020-01-01 00:{m:02},-30,121\n" for m in range(60)),
    ):
        bring(analyst, text)
        with CaptureQueriesContext(connection) as queries:
            export(analyst, form)
        counts.append(len(queries))
    assert counts[1] <= counts[0]
    assert len(export(analyst, form, show="possible")) > len(export(analyst, form, show="merged"))


def test_an_export_is_of_the_selection_and_only_of_what_may_be_seen(network, analyst, settings):
    bring(analyst)
    settings.RSN_EXPORT_COLUMNS = [f"{__name__}.DOUBLED"]
    assert [one["doubled"] for one in records(analyst, min_magnitude=1)] == [2.8]
    for client in (client_of(stranger()), client_of(member(network, "regulator"))):
        assert records(client, "") == []
    for query in ("format=pdf", "magnitude=1", "start=soon"):
        assert analyst.get(f"/api/v1/events/export/?{query}").status_code == 400


def test_an_imported_event_has_only_what_its_file_gave(network, analyst):
    assert "With the unknown type 'hum', which is left unset: 1." in bring(analyst)["notes"]
    bare, full = analyst.get("/api/v1/events/").json()["results"]
    assert (full["time"], full["type"]) == ("2019-03-04T12:00:00.370000Z", "mining-induced")
    size = [
        full["magnitude"][n]
        for n in ("type", "value", "uncertainty", "calibration", "imported_from")
    ]
    assert size == ["Mw", 1.4, None, None, "old"]
    unknown = ("depth_km", "horizontal_major_km", "grade", "at_edge", "pick_count", "rms_s")
    assert [bare["origin"][name] for name in unknown] + [bare["magnitude"]] == [None] * 7
    quakes = [
        check_quakeml(analyst.get(f"/api/v1/events/{one['id']}/quakeml/").content)[0]
        for one in (full, bare)
    ]
    assert quakes[0].preferred_magnitude().magnitude_type == "Mw"
    assert (quakes[0].origins[0].depth, quakes[1].origins[0].depth) == (750, None)
    assert "magnitude_is_Mw" in catalogue_table(network.events.all())
    events = [
        f"events/{one['id']}/{part}"
        for one in (bare, full)
        for part in ("", "traces?unit=measured")
    ]
    for page in ("", "events/", "completeness/", "setup/zones/", "setup/magnitudes/0/", *events):
        assert analyst.get(f"/networks/district/{page}").status_code == 200
    assert ">Mw<" in analyst.get("/networks/district/events/").text


def test_an_imported_event_is_left_out_of_all_that_needs_data(network, analyst):
    Work.objects.all().delete()
    bring(analyst, TABLE.replace("Type", "Status").replace("rockburst", "auto").replace("hum", ""))
    event, all_time = network.events.last(), Span(0, 4 * 10**18)
    url = f"/api/v1/events/{event.public_id}"
    assert not network.events.queue().exists()
    assert post(analyst, f"{url}/review/", state="confirmed", type="blast").status_code == 200
    assert (
        "imported"
        in post(analyst, f"{url}/split/", picks=[], time=event.time.isoformat()).json()["detail"]
    )
    assert (
        "imported"
        in post(analyst, f"{url}/site-choices/", site="XX.SCH", window=None).json()["detail"]
    )
    assert (hold_events(network, all_time), note_metadata(network, [all_time])) == ([], "")
    assert not measured(network).exists()
    assert not len(compare(network.references.create(name="theirs")).ours.ids)
    with pytest.raises(InputError, match="no event to relocate"):
        start_relocation(network, None)
    assert (Work.objects.count(), DataRequest.objects.count()) == (0, 0)


def test_a_correction_adds_a_solution_and_keeps_an_analysts_verdict(network, analyst):
    bring(analyst)
    event = network.events.get(imported_id="a1")
    post(analyst, f"/api/v1/events/{event.public_id}/review/", type="blast")
    report = bring(analyst, TABLE.replace("750,1.4", "800,").replace("hum", "quarry blast"))
    assert (report["new_count"], report["corrected_count"]) == (0, 2)
    event.refresh_from_db()
    assert (event.preferred_origin.number, event.preferred_origin.depth_km) == (2, 0.8)
    assert (event.preferred_magnitude, event.magnitudes.get().value) == (None, 1.4)
    assert [one.type for one in network.events.all()] == ["blast", "blast"]
    assert "another source name" in bring(analyst, TABLE.replace("2019", "2020"))["detail"]
    url = "/api/v1/networks/district/imports/"
    assert analyst.get(url).json()["results"][0]["count"] == 2
    own = add_event(network, FIRST, MINES[0])
    assert analyst.delete(f"{url}?imported_from=old").status_code == 403
    client_of(member(network, "manager")).delete(f"{url}?imported_from=old")
    assert list(Event.objects.all()) == [own]


def test_the_command_previews_and_says_which_rows_the_network_has(network, tmp_path):
    own = add_event(network, FIRST, MINES[0])
    rows = [
        f"2025-01-01T00:00:{s}Z,{lat},121.06"
        for s, lat in [("00.5", -30.4), ("01.5", -30.4), ("00.1", -31)]
    ]
    (tmp_path / "past.csv").write_text("\n".join(["time,lat,lon", *rows]))

    def run(*more):
        return call_command(
            "import", "events", str(tmp_path / "past.csv"), *more, "--network", "district"
        )

    assert f"row 2 looks like {own.public_id}: 0.5 s" in run("--preview")
    (tmp_path / "bad.csv").write_text("time,lat,lon\n2025-02-01 00:00,30,-121")
    with pytest.raises(InputError, match="km from the sites"):
        run(str(tmp_path / "bad.csv"))
    assert network.events.count() == 1
    assert "2 new" in run()
    assert "0 new, 0 corrected, 2 unchanged" in run()
    assert "1 new" in run("--add-lookalikes")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TABLE.replace("-30.41", ""), "row 3"),
        (TABLE.replace("2019-03-05", "2190-03-05"), "in the future"),
        (TABLE.replace("a2", "a1"), "has the id"),
        ('{"type": "FeatureCollection", "features": []}', "it is JSON"),
        (TABLE.replace("Type", "Status"), "no state"),
        (TABLE.replace("Depth (m)", "Depth error"), "could be in km or in m"),
    ],
)
def test_a_bad_catalogue_is_refused_whole(network, analyst, text, cause):
    assert cause in bring(analyst, text)["detail"]
    assert not network.events.exists()


def test_fdsn_text_is_in_utc_whatever_the_networks_zone(network, analyst):
    add_event(network, FIRST, MINES[0])
    text = analyst.get("/fdsnws/event/1/query?format=text").getvalue()
    other = ensure_network("new")
    other.time_zone = "Australia/Perth"
    other.save()
    report = bring(client_of(member(other, "analyst")), text, "new")
    assert other.events.get().time == FIRST
    assert "Perth" not in " ".join(report["notes"])


def test_the_usgs_layout_is_read_as_it_comes(network, analyst):
    header = "time,latitude,longitude,depth,mag,magType,nst,gap,dmin,rms,net,id,updated,place,type,"
    header += "horizontalError,depthError,magError,magNst,status,locationSource,magSource"
    row = '2020-05-06T01:02:03.4Z,-30.4,121.1,61,3.2,ml,9,80,0.1,0.3,us,us1,,"Here, WA",earthquake,'
    bring(analyst, f"{header}\n{row}4.5,1.9,0.1,7,automatic,us,us\n")
    (found,) = records(analyst)
    names = "depth_km", "horizontal_error_km", "depth_error_km", "magnitude_type", "state"
    assert [found[name] for name in names] == [61, 4.5, 1.9, "ML", "unreviewed"]


def test_a_catalogue_without_ids_is_not_doubled_by_another_zone(network, analyst):
    table = "time,lat,lon,ML\n2020-01-01 10:00,-30.4,121.1,1\n"
    bring(analyst, table)
    assert "at 2020-01-01 02:00 UTC" in bring(analyst, table, time_zone="UTC")["detail"]
    assert bring(analyst, table.replace("10:00,-30.4", "18:00,-30.41"))["new_count"] == 1


@pytest.mark.parametrize(
    ("header", "kind"),
    [("Magnitude (ML)", "ML"), ("Mag [Mw]", "Mw"), ("MLv", "MLv"), ("preferred_magnitude", None)],
)
def test_a_header_may_name_the_magnitudes_type(network, analyst, header, kind):
    bring(
        analyst, f"time,lat,lon,{header},evaluation_mode\n2020-01-01 10:00,-30.4,121,1.5,automatic"
    )
    (found,) = records(analyst)
    assert (found["magnitude"], found["magnitude_type"]) == (1.5, kind)
    assert found["state"] == "unreviewed"


def test_the_report_names_what_is_not_kept_what_is_taken_away_and_what_lies_far_off(analyst):
    table = TABLE.replace("Type", "Type,Blank") + "a3,2019-03-06,06:30:10,0,0,,,\n"
    assert "1, the first at old.csv, row 4" in " ".join(bring(analyst, table)["notes"])
    notes = bring(analyst, table.replace("Mw", "Size"))["notes"]
    assert "These columns of old.csv are not kept: 'Size'." in notes
    assert "Had a magnitude, which this takes away: 1." in notes


def test_an_event_that_its_agency_takes_back_leaves_the_catalogue(network, analyst):
    add_event(network, FIRST, MINES[0], type="earthquake")
    xml, other = export(analyst, "quakeml"), ensure_network("new")
    theirs = client_of(member(other, "analyst"))
    bring(theirs, xml, "new")
    assert other.events.catalogue().count() == 1
    bring(theirs, xml.replace(b">earthquake<", b">not existing<"), "new")
    assert other.events.get().state == "rejected"
