"""A survey from its files to its tables, through the API and the real jobs."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from processing.surveys import uploads
from processing.surveys.displacements import read_movements
from processing.surveys.models import Survey
from processing.surveys.reports.methods import TABLES
from rsn.errors import InputError
from rsn.tables import TableOptions
from stations.geography.grids import from_epsg
from tests.support.mine_grids import NORTH_DEG, ORIGIN, give_grid
from tests.support.people import client_of, member, post, stranger
from tests.support.ringing_ground import START, off_deg
from tests.support.studies import (
    API,
    csv_of,
    propose,
    put,
    start_study,
    stretch,
    survey_files,
    upload_survey,
    work,
)

PAGES = "/networks/district/surveys/"
PRISMS = b"Prism;Lat;Lon;dE (mm);dN (mm)\nW1;-30,7501;121,4711;3,0;-3,0\n"


@pytest.fixture
def survey(analyst):
    return upload_survey(analyst)


def test_a_survey_gives_arrows_beside_the_displacements(analyst, survey):
    analyst.post(PAGES + "displacements/", {"file": SimpleUploadedFile("prisms.csv", PRISMS)})
    run = start_study(analyst, survey=survey, polarization={"bands_hz": [[2, 10]]})
    work()
    assert analyst.get(run).json()["state"] == "done"
    a, b, reference = csv_of(analyst, run + "tables/arrows.csv")
    assert (reference["verdict"], reference["strike_deg"]) == ("none", "")
    assert off_deg(a["strike_deg"], 130) < 3
    assert a["height"] > b["height"] > 1.5
    assert (a["nearest_point"], a["point_azimuth_deg"], a["point_distance_m"]) == ("W1", 135, 15)
    assert a["difference_deg"] == pytest.approx(5, abs=3)


def test_stations_and_prisms_on_a_turned_mine_grid_are_placed_and_turned_to_true(analyst, network):
    give_grid(network)
    table = (
        b"station,easting,northing,RL\nREF,9900,20000,5400\nA,10000,20000,5380\nB,9950,19900,5390\n"
    )
    survey = upload_survey(analyst, table)
    place = analyst.get(f"{API}surveys/{survey}/").json()["stations"][0]["place"]
    assert (place["latitude"], place["longitude"], place["elevation_m"]) == pytest.approx(
        (*ORIGIN, 380), abs=1e-6
    )
    prisms = (
        b"prism,easting,northing,RL,dE,dN\nEast,10012,20000,5380,8,0\nStill,10001,20000,5380,0,0\n"
    )
    analyst.post(PAGES + "displacements/", {"file": SimpleUploadedFile("prisms.csv", prisms)})
    run = start_study(analyst, survey=survey, stations=["A"], polarization={"bands_hz": [[2, 10]]})
    work()
    (arrow,) = csv_of(analyst, run + "tables/arrows.csv")
    assert (arrow["nearest_point"], arrow["point_distance_m"]) == ("East", 12)
    assert arrow["point_azimuth_deg"] == pytest.approx(90 + NORTH_DEG, abs=0.1)


def test_east_is_east_on_a_grid_of_westings_and_southings():
    prisms = b"point,westing,southing,dE,dN\nA,0,2900000,5,0\n"
    (found,) = read_movements(prisms, "prisms.csv", TableOptions(), from_epsg(2052))
    assert (found.place.longitude, found.azimuth_deg) == pytest.approx((27, 90), abs=0.01)


def test_prisms_that_cannot_go_on_the_mine_plan_say_so(analyst):
    prisms = SimpleUploadedFile("prisms.csv", b"point,easting,northing,azimuth\nA,1,2,3\n")
    page = analyst.post(PAGES + "displacements/", {"file": prisms}, follow=True)
    assert "set the mine grid" in page.text


def test_the_map_of_amplification_runs_from_the_reference_to_the_greatest_ratio(analyst, survey):
    run = start_study(analyst, survey=survey, ratios={"reference": "ref", "window_s": 10})
    work()
    along = csv_of(analyst, run + "tables/map.csv?frequency_hz=5&azimuth_deg=130")
    west, east = (pick(along, key=lambda row: row["longitude"]) for pick in (min, max))
    assert (west["ratio"], east["ratio"]) == pytest.approx((1, 5), rel=0.15)
    across = csv_of(analyst, run + "tables/map.csv?frequency_hz=5&azimuth_deg=40")
    assert max(row["ratio"] for row in across) < 1.25


@pytest.mark.parametrize(
    "chosen",
    [
        {"polarization": {"bands_hz": [[4, 6]]}},
        {"ratios": {"band_hz": [4, 6]}},
        {"array": {"band_hz": [4, 6]}},
    ],
)
def test_every_table_is_the_same_as_json_and_as_csv_and_the_page_draws(analyst, survey, chosen):
    run = start_study(analyst, survey=survey, **chosen)
    work()
    found = analyst.get(run).json()
    assert found["tables"].keys() == TABLES[next(iter(chosen))].keys()
    for name, url in found["tables"].items():
        page, rows = analyst.get(url).json(), csv_of(analyst, url[:-1] + ".csv")
        assert page["count"] == len(rows)
        assert rows or name in ("dropped", "signals", "displacements")
        assert [list(row) for row in page["results"][:1]] == [list(row) for row in rows[:1]]
    assert 'class="card drawn' in analyst.get(f"{PAGES}runs/{found['id']}/").text
    stored = analyst.get(f"{API}studies/{found['study']}/").json()
    ((method, given),) = chosen.items()
    assert stored[method].items() >= given.items()


def test_files_are_kept_once_and_bad_ones_are_refused(analyst, survey, archive, monkeypatch):
    url, data = f"{API}surveys/{survey}/", survey_files()["A.mseed"]
    assert put(analyst, url + "files/again", data).status_code == 200
    assert (
        "holds no miniSEED" in put(analyst, url + "files/notes.txt", b"hello" * 99).json()["detail"]
    )
    assert "empty" in put(analyst, url + "files/none", b"").json()["detail"]
    assert (
        "row 2"
        in put(analyst, url + "stations/s.csv", b"station,lat,lon\nA,95,0\n").json()["detail"]
    )
    assert put(analyst, url + "files/cut", data[:-100]).status_code == 201
    assert "still being read" in propose(analyst, survey=survey, polarization={}).json()["detail"]
    work()
    found = analyst.get(url).json()
    assert [one["damaged_bytes"] > 0 for one in found["files"]] == [False, False, False, True]
    assert [one["place"]["longitude"] for one in found["stations"]] == [121.471, 121.4705, 121.47]
    assert len(list(archive.glob("surveys/*/*"))) == 4
    monkeypatch.setattr(uploads, "MAX_FILE_BYTES", 10**4)
    assert "over the limit" in put(analyst, url + "files/large", data).json()["detail"]


def test_a_survey_is_removed_only_after_its_studies(
    analyst, survey, network, archive, django_capture_on_commit_callbacks
):
    study = propose(analyst, survey=survey, polarization={}).json()["id"]
    manager, sure = client_of(member(network, "manager")), {"remove": "", "sure": "on"}
    assert analyst.post(f"{PAGES}studies/{study}/", sure).status_code == 403
    assert "Remove its studies first" in manager.post(f"{PAGES}uploads/{survey}/", sure).text
    manager.post(f"{PAGES}studies/{study}/", sure)
    with django_capture_on_commit_callbacks(execute=True):
        manager.post(f"{PAGES}uploads/{survey}/", sure)
    work()
    assert not Survey.objects.exists()
    assert not list(archive.glob("surveys/*/*"))


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({}, "Give one of"),
        ({"polarization": {"bands": []}}, "No such field"),
        ({"polarization": {"bands_hz": [[10, 2]]}}, "is no band"),
        ({"ratios": {"signal": "marks"}}, "need some"),
        ({"ratios": {"reference": "XX.NO"}}, "not one of the stations"),
        ({"array": {}, "stations": ["XX.SCH"]}, "from 3 to 60 stations"),
        ({"array": {}} | stretch(3 * 86_400), "within 2 days"),
        ({"polarization": {}} | stretch(100_000), "28 hours at a higher rate"),
        ({"ratios": {}, "every_h": 1}, "The limit is 1,000"),
        ({"ratios": {}, "every_h": 1} | stretch(7200), "no sooner than the stretch is long"),
    ],
)
def test_a_proposal_that_cannot_work_is_refused_and_leaves_nothing(
    analyst, network, given, message
):
    assert message in propose(analyst, **stretch(600) | given).json()["detail"]
    assert not network.studies.exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("point,lat,lon\nA,1,2\n", "row 2: it has no direction"),
        ("point,x,y,azimuth\nA,1,2,3\nTotal,1,2,3\n", "row 3: 'Total' is no point"),
        ("point,lat,azimuth\nA,1,2\n", "row 2: it has no place"),
        ("point,x,y,azimuth\nA,1,2,3\nA,1,2,4\n", "row 3: A is in an earlier row"),
    ],
)
def test_a_bad_table_of_displacements_names_its_row(text, message):
    with pytest.raises(InputError, match=message):
        read_movements(text.encode(), "prisms.csv", TableOptions())


def test_each_route_serves_exactly_those_who_may(analyst, survey, network, site):
    run_url = start_study(analyst, survey=survey, stations=["A"], polarization={})
    work()
    run, study = (analyst.get(run_url).json()[name] for name in ("id", "study"))
    read = [
        *(PAGES + path for path in ("", f"uploads/{survey}/", f"studies/{study}/", f"runs/{run}/")),
        *(f"{API}studies/{study}/{path}" for path in ("", "history/", "history.csv")),
        *(run_url + path for path in ("", "tables/bands/", "tables/bands.csv")),
        f"{API}surveys/{survey}/",
    ]
    shown = f"survey={survey}&station=A&start={START:%Y-%m-%d}&end=2026-01-01"
    forms = "displacements/", "uploads/", f"uploads/{survey}/", f"studies/{study}/", f"runs/{run}/"
    named = {"network": "district", "name": "x"}
    changes = [
        lambda c: c.get(PAGES + "new/ratios/"),
        lambda c: c.get(f"{PAGES}traces?{shown}"),
        *(lambda c, path=path: c.post(PAGES + path) for path in forms),
        *(
            lambda c, path=path: put(c, f"{API}surveys/{survey}/{path}/x", b"x")
            for path in ("files", "stations")
        ),
        lambda c: post(c, API + "surveys/", **named),
        lambda c: post(c, API + "studies/", **named),
        lambda c: post(c, f"{API}studies/{study}/runs/"),
        lambda c: post(c, run_url + "cancel/"),
    ]
    clients = {
        "analyst": analyst,
        "viewer": client_of(member(network, "viewer")),
        "nobody": Client(),
    }
    clients["regulator"] = client_of(member(network, "regulator", [site]))
    clients["stranger"] = client_of(stranger())

    def served(ask):
        replies = {name: ask(client) for name, client in clients.items()}
        assert all(reply.status_code < 500 for reply in replies.values())
        return {
            name
            for name, reply in replies.items()
            if reply.status_code not in (401, 403, 404)
            and "sign-in" not in reply.get("Location", "")
        }

    for name in ("surveys", "studies", "study-runs"):
        counts = {
            who: client.get(f"{API}{name}/").json()["count"] for who, client in clients.items()
        }
        assert {who for who, count in counts.items() if count} == {"analyst", "viewer"}
    assert clients["stranger"].get(f"/networks/rival/surveys/runs/{run}/").status_code == 404
    for readers in ({"analyst", "viewer"}, set(clients)):
        assert [served(lambda c, url=url: c.get(url)) for url in read] == [readers] * len(read)
        assert [served(ask) for ask in changes] == [{"analyst"}] * len(changes)
        network.is_public = True
        network.save()
