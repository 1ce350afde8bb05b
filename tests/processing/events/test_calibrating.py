"""Calibration versions, reference catalogues and an analyst's choices, through the API."""

import threading
from datetime import timedelta
from http.server import BaseHTTPRequestHandler, HTTPServer
from io import BytesIO
from ipaddress import ip_network
from urllib.parse import parse_qs, urlsplit

import numpy as np
import pytest

from demo.district import MINES, SITES, Place
from demo.networks import draw_zones
from processing.events.areas import in_outline
from processing.events.models import Magnitude
from processing.events.quakeml import to_quakeml
from processing.seismology.outlines import outside_km
from rsn.clock import from_ns, seconds_ns
from stations.models import Record
from tests.support.people import client_of, member, post
from tests.support.pipeline import TREMOR, do_owed_work, true_arrival_s
from tests.support.rated_events import FIRST, add_catalogue, add_event

NETWORK = "/api/v1/networks/district/"


@pytest.fixture
def manager(network):
    return client_of(member(network, "manager"))


def apply(manager, version):
    assert post(manager, f"{NETWORK}calibrations/{version}/apply/").status_code == 202
    do_owed_work("batch")


def sizes(network):
    return list(
        network.events.order_by("time").values_list("preferred_magnitude__value", flat=True)
    )


def upload(client, url, text):
    file = BytesIO(text.encode())
    file.name = "theirs.csv"
    return client.post(url + "upload/", {"file": file})


def test_applying_removes_the_sites_bias_and_rolling_back_restores_every_row(network, manager):
    add_catalogue(network, 30)
    high = {site.code: 1 + 2 * site.amplification for site in SITES if site.amplification > 0}
    lopsided = add_event(network, FIRST - timedelta(days=1), MINES[0], high)
    before = manager.get("/api/v1/events/").json()["results"]
    made = post(manager, NETWORK + "calibrations/fit/").json()
    for site in SITES:
        assert made["corrections"][site.code] == pytest.approx(-2 * site.amplification, abs=0.06)
    assert sum(made["corrections"].values()) == pytest.approx(0, abs=0.001)
    assert (made["version"], made["site_fit"]["warnings"]) == (1, [])
    foreseen = manager.get(NETWORK + "calibrations/1/effect/").json()
    assert manager.get("/api/v1/events/").json()["results"] == before

    apply(manager, 1)
    assert sizes(network) == [one["after"] for one in foreseen[::-1]]
    after = manager.get(f"/api/v1/events/{lopsided.public_id}/").json()["magnitude"]
    assert (before[-1]["magnitude"]["value"], after["value"]) == pytest.approx((1.2, 1), abs=0.04)
    assert after["calibration"] == 1
    assert b"district/calibration/1" in to_quakeml(network.events.all()[:1])
    assert add_event(network, FIRST, MINES[0], high).preferred_magnitude.calibration.version == 1
    network.events.filter(time=FIRST).update(state="rejected")

    apply(manager, 0)
    restored = manager.get("/api/v1/events/").json()["results"]
    assert [one["magnitude"] for one in restored] == [one["magnitude"] for one in before]
    assert manager.get(NETWORK + "magnitude-settings/").json()["events_behind"] == 0


def test_the_fit_says_what_its_data_cannot_support(network, analyst):
    assert "needs 3 events" in post(analyst, NETWORK + "calibrations/fit/").json()["detail"]
    for day in range(3):
        for pair in (("XX.NLS", "XX.NLT"), ("XX.SDP", "XX.SDV")):
            add_event(network, FIRST - timedelta(days=9 + day), MINES[0], dict.fromkeys(pair, 1))
    said = " ".join(post(analyst, NETWORK + "calibrations/fit/").json()["site_fit"]["warnings"])
    for words in (
        "no new correction: XX.BOR",
        "rough correction: XX.NLS",
        "XX.NLS, XX.NLT; XX.SDP",
    ):
        assert words in said
    refusal = post(analyst, NETWORK + "calibrations/fit/", with_distance=True).json()
    assert "too little distance" in refusal["detail"]

    add_catalogue(network, 30, bias=lambda site, n: 0.6 * (site.station == "SCH" and n >= 18))
    made = post(analyst, NETWORK + "calibrations/fit/", start=FIRST.isoformat()).json()
    [warning] = made["site_fit"]["warnings"]
    assert warning.startswith("XX.SCH stepped by +0.")
    assert "2025-01-19" in warning


def test_a_wrong_gain_is_named_and_moves_no_other_site_and_a_refit_keeps_the_level(
    network, manager
):
    add_catalogue(network, 12, bias=lambda site, number: 2.0 * (site.station == "SCH"))
    made = post(manager, NETWORK + "calibrations/fit/").json()
    assert made["site_fit"]["warnings"][0].endswith("Check the response of: XX.SCH.")
    before = sizes(network)
    apply(manager, 1)
    assert np.mean(sizes(network)) == pytest.approx(np.mean(before), abs=0.02)
    for day in range(4):
        add_event(
            network,
            FIRST - timedelta(days=day + 1),
            MINES[0],
            {"XX.SCH": 3, "XX.HOS": 1, "XX.BOR": 1},
        )
    again = post(manager, NETWORK + "calibrations/fit/", end=FIRST.isoformat()).json()
    assert again["corrections"] == pytest.approx(made["corrections"], abs=0.08)


def test_a_spreadsheet_on_another_clock_gives_its_offset_and_matches_can_be_mended(
    network, manager
):
    events, truths = add_catalogue(network, 16, bias=lambda site, number: 0)
    theirs = truths + 0.4 + np.random.default_rng(1).normal(0, 0.1, 16)
    theirs[3] += 1.5
    late = timedelta(hours=2, seconds=1.2)
    rows = [f"e{n};{e.time + late:%FT%T.%fZ};{theirs[n]:.2f};ML" for n, e in enumerate(events)]
    text = "\n".join(["Event ID;Origin time;Mag;Mag type", *rows[:15], "x;2025-01-09 23:00;1;Mw"])
    url = f"{NETWORK}references/{post(manager, NETWORK + 'references/', name='Mine').json()['id']}/"
    assert upload(manager, url, text).json()["detail"] == "16 read, 16 new, 0 corrected"
    assert upload(manager, url, text).json()["detail"] == "16 read, 0 new, 0 corrected"

    def matches():
        return {one["key"]: one["match"] for one in manager.get(url + "events/").json()["results"]}

    assert matches() == {"x": None} | {f"e{n}": e.public_id for n, e in enumerate(events[:15])}
    made = post(manager, url + "calibrate/").json()
    assert made["coefficients"]["offset"] == pytest.approx(0.4, abs=0.1)
    assert (made["coefficients"]["slope"], made["link_fit"]["outlier_count"]) == (1, 1)
    apply(manager, 1)
    again = post(manager, url + "calibrate/").json()["coefficients"]["offset"]
    assert again == pytest.approx(made["coefficients"]["offset"], abs=0.01)

    post(manager, url + "matches/", key="e3", match="none")
    post(manager, url + "matches/", key="x", match=events[0].public_id)
    assert [matches()[key] for key in ("e3", "x", "e0")] == [None, events[0].public_id, None]
    post(manager, url + "matches/", key="e3", match="automatic")
    assert matches()["e3"] == events[3].public_id


def test_a_service_is_polled_only_at_an_allowed_address_and_its_faults_are_shown(
    network, manager, settings
):
    events, _ = add_catalogue(network, 3)
    answers, asked = [(200, to_quakeml(events)), (503, b""), (200, b"<html/>")], []

    class Service(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(urlsplit(self.path))
            status, body = answers.pop(0)
            self.send_response(status)
            self.end_headers()
            self.wfile.write(body)

    with HTTPServer(("127.0.0.1", 0), Service) as server:
        threading.Thread(target=server.serve_forever, args=[0.02], daemon=True).start()
        given = {"name": "State", "url": f"http://127.0.0.1:{server.server_port}"}
        assert "private address" in post(manager, NETWORK + "references/", **given).json()["detail"]
        settings.RSN_PRIVATE_ADDRESSES = [ip_network("127.0.0.1/32")]
        url = f"{NETWORK}references/{post(manager, NETWORK + 'references/', **given).json()['id']}/"
        faults = []
        for _ in range(3):
            do_owed_work("batch")
            changed = manager.patch(url, {"within_s": 2}, content_type="application/json")
            faults.append(changed.json()["poll_fault"])
        server.shutdown()
    assert faults == [
        "",
        "The service answered 503.",
        "The service's answer is XML, but not QuakeML.",
    ]
    assert asked[0].path == "/fdsnws/event/1/query"
    assert parse_qs(asked[0].query)["latitude"] == ["-30.42"]
    found = manager.get(url + "events/").json()["results"]
    assert [one["match"] for one in found] == [one.public_id for one in events]
    assert [one["magnitude"] for one in found] == sizes(network)


def test_an_analyst_leaves_a_site_out_and_moves_a_window_and_later_work_keeps_that(event, analyst):
    url = f"/api/v1/events/{event.public_id}/"

    def reading(answer, site):
        return next(one for one in answer.json()["site_magnitudes"] if one["site"] == site)

    usual = reading(analyst.get(url), "XX.RDG")
    assert usual["window_start"] < usual["peak_time"] < usual["window_end"]
    answer = post(analyst, url + "site-choices/", site="XX.SCH", is_left_out=True)
    assert answer.json()["magnitude"]["site_count"] == 7
    p_s, s_s = (true_arrival_s(TREMOR, "XX.RDG", phase) for phase in "PS")

    def measured(start_s, end_s):
        ends = [from_ns(seconds_ns(at_s)).isoformat() for at_s in (start_s, end_s)]
        window = dict(zip(("start", "end"), ends, strict=True))
        return post(analyst, url + "site-choices/", site="XX.RDG", window=window)

    of_s = reading(measured(s_s - 0.1, s_s + 3), "XX.RDG")
    assert (of_s["pd_mm"], of_s["is_used"]) == (pytest.approx(usual["pd_mm"], rel=0.02), True)
    assert "within this event's data" in measured(p_s, p_s + 500).json()["detail"]
    assert reading(measured(p_s - 0.1, s_s - 0.1), "XX.RDG")["pd_mm"] < usual["pd_mm"] / 2
    do_owed_work()
    assert reading(analyst.get(url), "XX.RDG")["pd_mm"] < usual["pd_mm"] / 2
    assert "analyst has left it out" in reading(analyst.get(url), "XX.SCH")["note"]
    restored = post(analyst, url + "site-choices/", site="XX.RDG", window=None)
    assert reading(restored, "XX.RDG") == usual


def test_the_band_measures_again_and_a_preset_needs_no_waveform(event, network, manager):
    settings = NETWORK + "magnitude-settings/"
    [usual] = sizes(network)
    for low_hz in (8, 1):
        manager.patch(settings, {"magnitude_low_hz": low_hz}, content_type="application/json")
        do_owed_work("batch")
        assert (sizes(network)[0] < usual - 0.05) == (low_hz == 8)
    Record.objects.all().delete()
    event.network.sites.first().streams.first().files.model.objects.all().delete()
    iaspei = {"gain": 1e6, "spreading": 1.11, "attenuation_per_km": 0.00189, "constant": -2.09}
    post(manager, NETWORK + "calibrations/", wood_anderson=True, **iaspei)
    apply(manager, 1)
    # At 5 km the two equations differ by 0.07, and a Wood-Anderson shifts the phase a little.
    assert sizes(network)[0] == pytest.approx(usual - 0.07, abs=0.08)
    assert Magnitude.objects.last().settings["wood_anderson"]


def test_completeness_leaves_blasts_out_and_gives_no_number_for_a_few(network, analyst):
    events, _ = add_catalogue(network, 12)
    network.events.filter(pk=events[0].pk).update(type="blast")
    network.events.filter(pk=events[1].pk).update(suggested_type="blast")
    url = "/api/v1/events/completeness/?network=district"
    found = analyst.get(url).json()
    assert (sum(found["counts"]), found["blasts_left_out"], found["b_value"]) == (10, 2, None)
    assert analyst.get(url + "&type=blast").json()["event_count"] == 1
    draw_zones(network)
    zone = network.zones.get(name="North Lode").pk
    page = analyst.get(f"/networks/district/completeness/?zone={zone}&blasts=on")
    assert "<b>6</b>events" in page.text


@pytest.mark.parametrize("turn_deg", [0, 58.92, -301.08])
def test_the_database_agrees_on_what_is_inside_an_outline(network, turn_deg):
    rng = np.random.default_rng(3)
    turned = lambda longitude: (longitude + turn_deg + 180) % 360 - 180  # noqa: E731
    for east, north in rng.uniform(-3, 3, (40, 2)):
        origin = add_event(network, FIRST, Place(east, north, 1)).preferred_origin
        origin.longitude = turned(origin.longitude)
        origin.save()
    angles, reach_km = np.linspace(0, 6.28, 500) + np.sign(turn_deg), 2 + np.sin(np.arange(500) / 9)
    corners = map(Place, reach_km * np.cos(angles), reach_km * np.sin(angles), angles)
    outline = [[one.latitude, turned(one.longitude)] for one in corners]
    inside = {
        e for e in network.events.all() if not outside_km(outline, e.preferred_origin.position)
    }
    assert 8 < len(inside) < 30
    assert set(in_outline(network.events.all(), outline)) == inside
