import csv
import io
from datetime import timedelta

import numpy as np
import pytest
from django.test import Client

from processing.slopes.models import Shaking, Stack
from processing.slopes.series import add_readings
from processing.slopes.shakings import start_shaking
from stations.models import DataRequest
from tests.support.monitored import (
    CODES,
    HOUR_S,
    give_stacks,
    hours_ago,
    moment,
    start_monitor,
    work,
)
from tests.support.people import client_of, member, post, stranger
from tests.support.pipeline import NOON_S

API = "/api/v1"


@pytest.fixture
def analyst(wall):
    return client_of(member(wall, "analyst"))


@pytest.fixture
def monitor(wall):
    monitor = start_monitor(wall, start_s := hours_ago(8))
    give_stacks(monitor, start_s, [[0, 0, 0]] * 6 + [[-0.5, -0.5, np.nan], [-0.5, 9, -0.5]])
    return monitor


def table(client, url):
    text = b"".join(client.get(url).streaming_content).decode()
    return list(csv.DictReader(io.StringIO(text)))


def patch(client, url, **body):
    return client.patch(url, body, content_type="application/json")


def test_the_cost_in_data_is_shown_before_sites_are_asked(wall, analyst):
    wall.sites.filter(code=CODES[0]).update(status={"budget_bytes": 10**9})
    start = moment(hours_ago(2)).isoformat()
    given = {"network": "wall", "name": "West", "sensors": CODES[:2], "start": start}
    given |= {"minutes_per_hour": 30, "past_days": 0}
    plan = post(analyst, f"{API}/monitors/preview/", **given).json()
    assert (plan["rate_hz"], len(plan["pairs"])) == (80, 9)
    costs = [(one["month_bytes"], one["budget_bytes"]) for one in plan["costs"]]
    assert costs == [(3 * 80 * 2 * 15 * 86_400, 10**9), (3 * 80 * 2 * 15 * 86_400, None)]
    refusal = post(analyst, f"{API}/monitors/", **given)
    assert refusal.status_code == 400
    assert "80 Hz: about 1,244 MB a month" in refusal.json()["detail"]
    assert not wall.monitors.exists()
    made = post(analyst, f"{API}/monitors/", **given | {"past_days": 1}, accept=True).json()
    assert (made["method"], made["sensors"]) == ("mwcs", ["XX.PW1..EP", "XX.PW2..EP"])
    work()
    assert DataRequest.objects.exists()
    url = f"{API}/monitors/{made['id']}/"
    assert patch(analyst, url, **made | {"name": "East"}).json()["name"] == "East"
    assert patch(analyst, url, minutes_per_hour=60).status_code == 400
    assert patch(analyst, url, is_active=False).json()["status"]["condition"] == "paused"
    assert not DataRequest.objects.exists()


def test_stacks_are_discarded_only_with_consent(monitor, analyst):
    url = f"{API}/monitors/{monitor.pk}/"
    assert "23 stored stacks will be discarded" in patch(analyst, url, low_hz=3).json()["detail"]
    assert patch(analyst, url, coda_end_s=2).status_code == 200
    assert Stack.objects.count() == 23


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"sensors": ["XX.NONE"]}, "'XX.NONE' does not name"),
        ({"low_hz": "nan"}, "low_hz"),
        ({"between": ["ZQ"]}, "not a valid choice"),
        ({"lowhz": 2}, "No such field"),
        ({"start": "0001-01-01T00:00Z"}, "1971"),
        ({"coda_end_s": 9}, "the largest lag is 3 s"),
    ],
)
def test_bad_settings_get_a_message(wall, analyst, given, message):
    response = patch(analyst, f"{API}/monitors/{start_monitor(wall, hours_ago(1)).pk}/", **given)
    assert response.status_code == 400
    assert message in response.json()["detail"]


def test_results_come_as_json_and_as_csv(monitor, analyst):
    url = f"{API}/monitors/{monitor.pk}"
    rows = analyst.get(f"{url}/changes/").json()["results"]
    assert [row["dvv_percent"] for row in rows] == pytest.approx([0] * 6 + [-0.5] * 2, abs=0.03)
    assert rows[0]["start"] == f"{monitor.start:%Y-%m-%dT%H:%M:%S}Z"
    same = table(analyst, f"{url}/changes/?format=csv&start={rows[6]['end']}")
    assert [float(row["dvv_percent"]) for row in same] == [r["dvv_percent"] for r in rows[6:]]
    assert abs(float(same[0]["clock_s_XX.PW1"])) < 0.001
    pair = monitor.pairs.all()[1]
    last = table(analyst, f"{url}/pair-changes/?format=csv&pair={pair.pk}")[-1]
    assert (last["channels"], last["dvv_percent"]) == ("XX.PW1..EPZ-XX.PW3..EPZ", "")
    assert last["quality"] != "good"
    [stack] = analyst.get(f"{url}/correlations/?page_size=1").json()["results"]
    wide = table(analyst, f"{url}/correlations/?format=csv")
    assert (len(wide), len(stack["values"])) == (23, 301)
    assert float(wide[0]["lag_-2.98_s"]) == stack["values"][1]
    for query in ("pair=0", "from=2020", "start=never", "format=xml"):
        assert analyst.get(f"{url}/pair-changes/?{query}").status_code == 400
    for query in ("start=x&days=-1&pair=0", "start=1901-01-01&end=2199-01-01", "end=1950-01-01"):
        for tail in ("", "pictures"):
            page = analyst.get(f"/networks/wall/slopes/monitors/{monitor.pk}/{tail}?{query}")
            assert page.status_code == 200


def test_an_events_stress_comes_from_the_peaks_at_the_monitors_sites(event, network):
    analyst, start_s = client_of(member(network, "analyst")), int(NOON_S) - 6 * HOUR_S
    codes, end = ["XX.SCH", "XX.HOS"], moment(NOON_S) + timedelta(hours=9)
    monitor = start_monitor(network, start_s, codes, end=end, coda_end_s=3)
    after = -0.6 + 0.3 * np.log10(np.arange(1.5, 9))
    give_stacks(monitor, start_s, np.array([[0] * 6 + [-0.3, *after]]).T, noise=0.01)
    made = post(analyst, f"{API}/shakings/", monitor=monitor.pk, event=event.public_id).json()
    work()
    result = analyst.get(f"{API}/shakings/{made['id']}/").json()["result"]
    ours = event.records.standing().filter(site__code__in=codes)
    peaks = [one.ppv_vector_mm_s for one in ours]
    assert result["stress"]["stress_kpa"] == pytest.approx(1.6e6 * np.mean(peaks) / 1000 / 1500)
    assert result["stress"]["is_lower_bound"] is False
    assert result["points"][0]["dvv_percent"] == pytest.approx(after[0], abs=0.02)
    assert result["fit"]["recovery_hours"] == pytest.approx(100, rel=0.3)
    assert result["fit"]["is_extrapolated"] is True
    points = table(analyst, f"{API}/shakings/{made['id']}/points/")
    assert float(points[0]["dvv_percent"]) == result["points"][0]["dvv_percent"]
    assert float(points[0]["stress_kpa"]) == result["stress"]["stress_kpa"]
    assert float(points[-1]["window_end_s"]) == 3
    ours.filter(site__code=codes[0]).update(standing="provisional")
    [row] = table(analyst, f"{API}/monitors/{monitor.pk}/events/?format=csv")
    assert (float(row["ppv_vector_mm_s"]), row["is_ppv_final"]) == (max(peaks), "False")
    pictures = analyst.get(f"/networks/district/slopes/monitors/{monitor.pk}/pictures").json()
    assert [(one[0], one[3]) for one in pictures["events"]["rows"]] == [(row["event"], max(peaks))]


def test_each_route_is_for_those_with_the_right(wall, monitor):
    shaking = start_shaking(Shaking(monitor=monitor, time=moment(hours_ago(2))))
    work()
    add_readings(wall, {("rainfall", "Gauge"): {moment(hours_ago(2)): 1.0}})
    pages, series = "/networks/wall/slopes", wall.series.get().pk
    own, api = f"{pages}/monitors/{monitor.pk}", f"{API}/monitors/{monitor.pk}"
    reading = [f"{pages}/", f"{pages}/series/", f"{own}/", f"{own}/pictures", f"{own}/settings/"]
    reading += [f"{own}/shakings/", f"{own}/shakings/{shaking.pk}/", f"{api}/"]
    reading += [f"{api}/{name}/" for name in ("changes", "pair-changes", "correlations")]
    reading += [f"{api}/events/", f"{api}/peaks/"]
    reading += [f"{API}/shakings/{shaking.pk}/{tail}" for tail in ("", "points/")]
    reading += [f"{API}/series/{series}/{tail}" for tail in ("", "readings/")]
    when = moment(hours_ago(3)).isoformat()
    new = {"network": "wall", "name": "New", "sensors": CODES, "start": when, "accept": True}
    rain = {"network": "wall", "kind": "rainfall", "name": "New"}
    changing = [
        *(("post", url, {}) for url in (f"{pages}/monitors/add/", f"{pages}/series/")),
        *(("post", f"{own}/{tail}/", {}) for tail in ("settings", "shakings")),
        *(("post", f"{API}/monitors/{tail}", new) for tail in ("", "preview/")),
        ("patch", f"{api}/", {"name": "Mine"}),
        ("post", f"{API}/shakings/", {"monitor": monitor.pk, "time": when}),
        ("post", f"{API}/series/", rain | {"readings": [{"time": when, "value_mm": 1}]}),
        ("delete", f"{API}/series/{series}/", {}),
        ("delete", f"{API}/shakings/{shaking.pk}/", {}),
    ]
    removing = [("post", f"{own}/shakings/{shaking.pk}/", {})]
    removing += [("post", f"{pages}/series/{series}/remove/", {})]
    managing = [("post", f"{own}/remove/", {}), ("delete", f"{api}/", {})]
    people = {role: client_of(member(wall, role)) for role in ("viewer", "analyst", "manager")}
    outsiders = [Client(), client_of(stranger()), client_of(member(wall, "regulator", wall.sites))]

    def allowed(client, requests):
        found = (getattr(client, m)(u, b, content_type="application/json") for m, u, b in requests)
        return {r.status_code < 400 and "sign-in" not in r.get("Location", "") for r in found}

    for client in outsiders:
        assert {client.get(url).status_code for url in reading} <= {302, 403, 404}
        for kind in ("monitors", "shakings", "series"):
            assert client.get(f"{API}/{kind}/").json()["count"] == 0
    wall.is_public = True
    wall.save()
    for client in (people["viewer"], Client()):
        assert {client.get(url).status_code for url in reading} == {200}
    for client in (*outsiders, people["viewer"]):
        assert allowed(client, changing + removing + managing) == {False}
    assert allowed(people["analyst"], managing) == {False}
    assert (
        allowed(people["analyst"], changing) == allowed(people["manager"], managing[:1]) == {True}
    )
    assert [one.name for one in wall.monitors.all()] == ["New"]
