"""From agents' uploads to source parameters, and again when something changes."""

import csv
from datetime import datetime, timedelta
from io import BytesIO

import obspy
import pytest
from django.core.management import call_command
from django.test import Client
from obspy.io.quakeml.core import _validate

from demo.district import VS_KM_S
from processing.events.tasks import note_change
from processing.sources.tasks import MEASURE
from tests.support.people import client_of, member, post, stranger
from tests.support.pipeline import CODES, TREMOR, do_owed_work, true_arrival_s

PAGES = "/networks/district/"


@pytest.fixture
def measured(event):
    do_owed_work("batch")
    return event


def api(event, action=""):
    return f"/api/v1/sources/{event.public_id}/{action and action + '/'}"


def spectrum(source, code, phase="S"):
    return next(one for one in source["spectra"] if (one["site"], one["phase"]) == (code, phase))


def move_s_pick(client, event, code, by_s):
    url = f"/api/v1/events/{event.public_id}/"
    picks = client.get(url).json()["picks"]
    pick = next(one for one in picks if (one["site"], one["phase"]) == (code, "S"))
    pick["time"] = (datetime.fromisoformat(pick["time"]) + timedelta(seconds=by_s)).isoformat()
    assert post(client, url + "origins/", picks=picks).status_code == 201
    return datetime.fromisoformat(pick["time"])


def test_it_runs_once_full_rate_data_has_come_and_again_only_for_a_change(field, network, analyst):
    field.record(TREMOR)
    field.sync()
    do_owed_work()
    do_owed_work("batch")
    event = network.events.catalogue().get()
    assert analyst.get(api(event)).status_code == 404
    assert (
        "No site has sent full-rate" in analyst.get(f"{PAGES}events/{event.public_id}/source/").text
    )
    field.settle()
    do_owed_work("batch")
    source = analyst.get(api(event)).json()
    # The district's pulses are filtered, and sized by ML: only their rough size is a truth here.
    assert source["mw"]["value"] == pytest.approx(TREMOR.magnitude, abs=0.3)
    assert (source["site_count"], source["is_outdated"], source["is_automatic"]) == (8, False, True)
    assert source["settings"]["vs_km_s"] == pytest.approx(VS_KM_S, rel=0.05)
    assert {one["site"] for one in source["spectra"]} == set(CODES)
    school = spectrum(source, "XX.SCH")
    assert sorted(school["streams"]) == [f"XX.SCH..DP{letter}" for letter in "ENZ"]
    start_s, end_s = (
        datetime.fromisoformat(school[f"window_{e}"]).timestamp() for e in ("start", "end")
    )
    assert start_s < true_arrival_s(TREMOR, "XX.SCH", "S") < end_s
    event.refresh_from_db()
    note_change(event)
    assert MEASURE.owed(event.pk).exists()
    do_owed_work("batch")
    assert event.sources.count() == 1

    manager, page = client_of(member(network, "manager")), PAGES + "setup/sources/"
    assert "must be from 800 to 8000" in manager.post(page, {"density_kg_m3": 2.7}).text
    manager.post(page, {"density_kg_m3": 5400, "free_surface": 1})
    do_owed_work("batch")
    after = manager.get(api(event)).json()
    assert after["settings"]["density_kg_m3"] == 5400
    assert after["moment_n_m"]["value"] == pytest.approx(4 * source["moment_n_m"]["value"], 0.01)
    assert after["corner_hz"] == source["corner_hz"]


def test_new_picks_outdate_it_until_it_is_measured_again_with_the_analysts_choices(
    measured, analyst
):
    before = analyst.get(api(measured)).json()
    school = spectrum(before, "XX.SCH")
    end = (datetime.fromisoformat(school["window_end"]) + timedelta(seconds=0.5)).isoformat()
    window = {"start": school["window_start"], "end": end}
    post(analyst, api(measured, "adjustments"), site="XX.SCH", s_window=window)
    adjusted = post(analyst, api(measured, "adjustments"), site="xx.rdg", is_left_out=True).json()
    assert (adjusted["site_count"], adjusted["is_automatic"]) == (7, False)
    assert spectrum(adjusted, "XX.SCH")["low_hz"] < school["low_hz"]

    picked = move_s_pick(analyst, measured, "XX.HOS", 0.02)
    assert analyst.get(api(measured)).json()["is_outdated"]
    assert "Out of date" in analyst.get(f"{PAGES}events/{measured.public_id}/source/").text
    exported = analyst.get("/api/v1/events/export/?format=csv").getvalue().decode("utf-8-sig")
    assert [row["source_mw"] for row in csv.DictReader(exported.splitlines())] == [""]
    assert analyst.get("/api/v1/networks/district/source-trends/").json()["points"] == []
    do_owed_work("batch")
    after = analyst.get(api(measured)).json()
    assert (after["is_outdated"], after["origin"] > before["origin"]) == (False, True)
    assert datetime.fromisoformat(spectrum(after, "XX.HOS")["arrival"]) == picked
    assert datetime.fromisoformat(spectrum(after, "XX.SCH")["window_end"]).isoformat() == end
    assert spectrum(after, "XX.RDG")["reason"] == "An analyst left this site out."
    history = analyst.get(api(measured, "history")).json()
    assert [one["is_current"] for one in history] == [False, False, False, True]
    assert history[0]["mw"] == before["mw"]

    refusals = {
        "not one of this event's sites": {"site": "XX.NO"},
        "must end after it starts": {"s_window": {"start": end, "end": school["window_start"]}},
        "beyond the event's data": {
            "p_window": {"start": "2020-01-01T00:00:00Z", "end": "2020-01-01T00:00:01Z"}
        },
        "must end before the S window": {"noise_window": window, "s_window": window},
        "No such field": {"window": window},
    }
    for words, body in refusals.items():
        reply = post(analyst, api(measured, "adjustments"), **{"site": "XX.SCH"} | body)
        assert (reply.status_code, words in reply.json()["detail"]) == (400, True)
    assert measured.sources.count() == 4


def test_the_values_reach_lists_exports_and_quakeml(measured, analyst):
    def count(**filters):
        return analyst.get("/api/v1/sources/", filters).json()["count"]

    source = analyst.get(api(measured)).json()
    mw = source["mw"]
    assert count(network="district", min_mw=mw["low"], start="2025-03-04") == 1
    assert count(min_mw=mw["high"]) == count(type="blast") == 0

    def exported(form):
        return b"".join(analyst.get("/api/v1/events/export/", {"format": form}).streaming_content)

    [row] = csv.DictReader(exported("csv").decode("utf-8-sig").splitlines())
    assert float(row["source_mw"]) == mw["value"]
    assert (row["source_mw_bound"], row["source_sites"]) == ("", "8")
    assert _validate(BytesIO(exported("quakeml")), verbose=True)
    [brief] = obspy.read_events(BytesIO(exported("quakeml")))
    assert (brief.preferred_magnitude().magnitude_type, brief.magnitudes[-1].mag) == (
        "ML",
        mw["value"],
    )

    stored = measured.sources.get(is_current=True)
    stored.estimates["energy_j"] = [5e4, 5e4, None]
    stored.save()
    xml = analyst.get("/fdsnws/event/1/query").content
    assert _validate(BytesIO(xml), verbose=True)
    [quake] = obspy.read_events(BytesIO(xml))
    assert (quake.magnitudes[-1].magnitude_type, quake.magnitudes[-1].mag) == ("Mw", mw["value"])
    assert quake.focal_mechanisms[0].moment_tensor.scalar_moment == source["moment_n_m"]["value"]
    assert float(quake.extra["stress_drop_mpa"]["value"]) == source["stress_drop_mpa"]["value"]
    assert quake.extra["energy_j"]["attrib"] == {"bound": "lower"}

    attenuation = "/api/v1/networks/district/attenuation/"
    assert [len(one["rays"]) for one in analyst.get(attenuation).json()] == [8, 8]
    assert analyst.get(attenuation, {"end": "2025-01-01T00:00Z"}).json()[1]["fit"] is None
    assert analyst.get(attenuation, {"begin": "2025"}).status_code == 400
    [point] = analyst.get("/api/v1/networks/district/source-trends/").json()["points"]
    assert point["cumulative_apparent_volume_m3"] == source["apparent_volume_m3"]["value"]
    post(analyst, f"/api/v1/events/{measured.public_id}/review/", type="blast")
    assert [one["rays"] for one in analyst.get(attenuation).json()] == [[], []]
    post(analyst, f"/api/v1/events/{measured.public_id}/review/", state="rejected")
    assert count() == 0


def test_each_route_serves_exactly_those_who_may(measured, network, site):
    people = {role: member(network, role) for role in ("viewer", "analyst", "manager")}
    people |= {"regulator": member(network, "regulator", [site]), "stranger": stranger()}
    clients = {name: client_of(user) for name, user in people.items()} | {"nobody": Client()}
    page = f"{PAGES}events/{measured.public_id}/source/"
    reads = [
        *(PAGES + name for name in ("sources/", "sources/attenuation/", "setup/sources/")),
        *(page, page + "trace?site=XX.SCH", api(measured), api(measured, "history")),
        *(f"/api/v1/networks/district/{name}/" for name in ("attenuation", "source-trends")),
    ]

    def who(send):
        replies = {name: send(client) for name, client in clients.items()}
        assert all(reply.status_code < 500 for reply in replies.values())
        return {
            name
            for name, reply in replies.items()
            if reply.status_code < 400 and "sign-in" not in reply.get("Location", "")
        }

    readers = {"viewer", "analyst", "manager"}
    for path in reads:
        assert who(lambda client, path=path: client.get(path)) == readers, path
    assert {n for n, c in clients.items() if c.get("/api/v1/sources/").json()["count"]} == readers
    network.is_public = True
    network.save()
    assert who(lambda client: client.get(api(measured))) == set(clients)
    adjusting = api(measured, "adjustments")
    assert who(lambda client: post(client, adjusting, site="XX.SCH")) == {"analyst", "manager"}
    assert who(lambda client: client.post(page)) == {"analyst", "manager"}
    assert who(lambda client: client.post(f"{PAGES}setup/sources/")) == {"manager"}
    assert len(Client().get(page + "trace?site=XX.SCH").json()["channels"]) == 3
    owner = people["stranger"].memberships.get().network
    site.network = owner
    site.save()
    network.shares.create(site=site)
    assert Client().get(page + "trace?site=XX.SCH").json()["channels"] == []
    assert len(clients["viewer"].get(page + "trace?site=XX.SCH").json()["channels"]) == 3


def test_an_imported_event_says_why_it_has_none(measured, network, analyst, tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("time,latitude,longitude,depth_km,ML\n2025-02-01T00:00Z,-30.75,121.47,5,2\n")
    call_command("import", "events", path, "--network", network.slug)
    imported = network.events.exclude(imported_from="").get()
    post(analyst, f"/api/v1/events/{imported.public_id}/review/", type="blast")
    assert not MEASURE.owed(imported.pk).exists()
    page = f"{PAGES}events/{imported.public_id}/source/"
    assert "It was imported from “survey" in analyst.get(page).text
    assert "no data to pick or measure" in analyst.post(page, {"site": "XX.SCH", "zero_ns": 0}).text
    assert "No measured event fits" in analyst.get(PAGES + "sources/?type=blast").text
    post(analyst, f"/api/v1/events/{imported.public_id}/review/", type="unknown")
    assert "no fitted spectrum" not in analyst.get(PAGES + "sources/").text
