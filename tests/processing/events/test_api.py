from datetime import datetime, timedelta
from io import BytesIO

import obspy
import pytest
from obspy.io.quakeml.core import _validate

from processing.events.models import Origin, Pick
from tests.support.people import client_of, member, post
from tests.support.pipeline import CODES, TREMOR, do_owed_work


def url_of(event, action=""):
    return f"/api/v1/events/{event.public_id}/{action and action + '/'}"


def picks_of(client, event, late=None, by_s=0.15):
    picks = client.get(url_of(event)).json()["picks"]
    for pick in picks:
        if pick["site"] == late:
            pick["time"] = (
                datetime.fromisoformat(pick["time"]) + timedelta(seconds=by_s)
            ).isoformat()
    return picks


def test_filters_and_paging(analyst, event):
    def count(route, **filters):
        return analyst.get(f"/api/v1/{route}/", filters).json()["count"]

    assert count("events", network="district", min_magnitude=1, start="2025-03-04") == 1
    assert count("events", min_magnitude=2) == count("events", end="2025-03-04T11:00Z") == 0
    assert count("events", show="confirmed") == count("events", type="blast") == 0
    assert count("sites") == 8
    page, seen = {"next": "/api/v1/sites/?page_size=3"}, []
    while page["next"]:
        page = analyst.get(page["next"]).json()
        seen += [row["code"] for row in page["results"]]
    assert sorted(seen) == sorted(CODES)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("min_mag=2", "Unknown parameter min_mag"),
        ("start=yesterday", "start: Enter a valid date"),
        ("min_magnitude=NaN", "min_magnitude"),
        ("page_size=5000", "1 to 1000"),
        ("network=%00", "network"),
    ],
)
def test_a_bad_filter_is_refused_and_not_ignored(analyst, query, cause):
    response = analyst.get(f"/api/v1/events/?{query}")
    assert response.status_code == 400
    assert cause in response.json()["detail"]


def test_a_preview_stores_nothing_and_saving_adds_to_what_was_there(analyst, event):
    picks, counts = (
        picks_of(analyst, event, "XX.SCH", 0.03),
        (Origin.objects.count(), Pick.objects.count()),
    )
    trial = post(analyst, url_of(event, "preview"), picks=picks).json()
    assert (Origin.objects.count(), Pick.objects.count()) == counts
    saved = post(analyst, url_of(event, "origins"), picks=picks).json()
    assert (
        saved["origin"]["depth_km"]
        == trial["origin"]["depth_km"]
        != event.preferred_origin.depth_km
    )
    assert (saved["state"], saved["origin"]["is_automatic"]) == ("confirmed", False)
    assert {pick["site"] for pick in saved["picks"] if not pick["is_automatic"]} == {"XX.SCH"}
    assert Origin.objects.count() == counts[0] + 1


def test_late_data_settles_an_analysts_amplitudes_and_leaves_their_origin(analyst, field, network):
    field.record(TREMOR)
    field.sync(CODES[:6])
    do_owed_work()
    event = network.events.catalogue().get()
    saved = post(analyst, url_of(event, "origins"), picks=picks_of(analyst, event, "XX.SCH")).json()
    assert not saved["magnitude"]["is_final"]
    field.settle()
    later = analyst.get(url_of(event)).json()
    assert (later["origin"], later["picks"]) == (saved["origin"], saved["picks"])
    assert (later["magnitude"]["is_final"], later["magnitude"]["site_count"]) == (True, 8)
    assert network.events.standing().count() == 1


def test_bad_picks_and_a_stale_save_are_refused_and_change_nothing(analyst, event, network):
    picks = picks_of(analyst, event)
    p_pick = next(pick for pick in picks if pick["phase"] == "P")
    others = [pick for pick in picks if pick["site"] != p_pick["site"]]
    early_s = p_pick | {"phase": "S", "time": event.time.isoformat()}
    for bad, cause in [
        (picks[:2], "picks"),
        ([*others, p_pick, early_s], p_pick["site"]),
        ([*picks, p_pick | {"site": "ZZ.NO"}], "ZZ.NO"),
        ([*picks, p_pick | {"time": "2020-01-01T00:00:00Z"}], "outside"),
        ([*picks, p_pick | {"lower_s": "NaN"}], "lower_s"),
        ([*others, p_pick | {"stream": "XX.NO..EHZ"}], "XX.NO..EHZ"),
    ]:
        response = post(analyst, url_of(event, "origins"), picks=bad)
        assert (response.status_code, cause in response.json()["detail"]) == (400, True)
    assert not event.reviews.exists()
    colleague = client_of(member(network, "analyst", name="first"))
    assert post(colleague, url_of(event, "origins"), picks=picks, review_count=0).status_code == 201
    second = post(analyst, url_of(event, "origins"), picks=picks[1:], review_count=0)
    assert (second.status_code, event.reviews.count()) == (409, 1)


def test_quakeml_is_valid_and_holds_the_preferred_solution(analyst, event):
    xml = analyst.get(url_of(event, "quakeml")).content
    assert _validate(BytesIO(xml), verbose=True)
    [read] = obspy.read_events(BytesIO(xml))
    origin = read.preferred_origin()
    assert origin.depth == pytest.approx(1000 * event.preferred_origin.depth_km)
    assert origin.evaluation_mode == "automatic"
    assert {arrival.pick_id for arrival in origin.arrivals} == {p.resource_id for p in read.picks}
    assert read.preferred_magnitude().mag == pytest.approx(event.preferred_magnitude.value)


def test_the_openapi_description_is_served_and_has_a_page(client, db):
    assert "/api/v1/ground-motion/" in client.get("/api/v1/schema/").text
    assert client.get("/api/v1/docs/").status_code == 200
