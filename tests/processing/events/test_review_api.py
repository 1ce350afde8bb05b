"""Reviewing through the API that the workbench itself uses."""

from dataclasses import replace

import pytest
from obspy.geodetics import gps2dist_azimuth

from processing.events.models import Event
from processing.events.replaying import load_network
from rsn.clock import SECOND_NS, from_ns
from tests.support.people import client_of, member, post
from tests.support.pipeline import CODES, NOON_S, TREMOR, do_owed_work
from tests.support.recorded_events import table, time_ns
from tests.support.reference import reference_data


def define(client, slug, start_ns, length_s):
    start, end = (from_ns(start_ns + s * SECOND_NS).isoformat() for s in (0, length_s))
    return post(client, "/api/v1/events/", network=slug, start=start, end=end)


def test_the_corinth_analysts_picks_give_their_epicentres(db):
    network, _ = load_network(reference_data("recordings/corinth"), "corinth")
    client = client_of(member(network, "analyst"))
    for known in table("corinth", "events"):
        event = define(client, "corinth", time_ns(known["time"]), 20).json()["id"]
        picks = [
            {"site": f"{row['network']}.{row['station']}", "phase": row["phase"]}
            | {
                "time": row["time"],
                "lower_s": row["uncertainty_s"],
                "upper_s": row["uncertainty_s"],
            }
            for row in table("corinth", "picks", known["event"])
        ]
        origin = post(client, f"/api/v1/events/{event}/origins/", picks=picks).json()["origin"]
        places = [float(one[name]) for one in (origin, known) for name in ("latitude", "longitude")]
        assert gps2dist_azimuth(*places)[0] < 1000, known["event"]


@pytest.mark.parametrize(
    ("start_s", "length_s", "cause"),
    [(NOON_S, -5, "end after"), (NOON_S, 301, "5 minutes"), (4e9, 5, "in the past")],
)
def test_a_senseless_window_defines_nothing(analyst, start_s, length_s, cause):
    reply = define(analyst, "district", round(start_s * SECOND_NS), length_s)
    assert reply.status_code == 400
    assert cause in reply.json()["detail"]
    assert not Event.objects.exists()


def test_late_data_improves_the_amplitudes_and_leaves_an_analysts_origin(analyst, field, network):
    field.record(TREMOR)
    field.settle(CODES[:6])
    url = f"/api/v1/events/{network.events.get().public_id}/"
    saved = post(analyst, url + "origins/", picks=analyst.get(url).json()["picks"][:7]).json()
    field.settle()
    now = analyst.get(url).json()
    assert (now["origin"], now["picks"]) == (saved["origin"], saved["picks"])
    assert (saved["magnitude"]["site_count"], now["magnitude"]["site_count"]) == (6, 8)


def test_a_change_made_on_an_old_reading_is_refused(analyst, event):
    url = f"/api/v1/events/{event.public_id}/"
    assert post(analyst, url + "review/", type="blast", review_count=0).status_code == 200
    assert post(analyst, url + "review/", state="rejected", review_count=0).status_code == 409
    assert post(analyst, url + "comments/", text="Stope 12").status_code == 201
    steps = [(one["author"], one["text"]) for one in analyst.get(url + "history/").json()]
    assert steps[:2] == [("analyst", "Stope 12"), ("analyst", "Set its type to blast.")]
    assert analyst.get(url).json()["state"] == "unreviewed"


def test_splitting_parts_the_picks_and_merging_brings_them_back(analyst, event, network):
    url = f"/api/v1/events/{event.public_id}/"
    picks = analyst.get(url).json()["picks"]
    parted = [pick | {"is_enabled": pick["site"] not in CODES[::2]} for pick in picks]
    second = post(analyst, url + "split/", picks=parted).json()
    do_owed_work()
    assert {pick["site"] for pick in second["picks"]} == set(CODES[::2])
    assert {pick["site"] for pick in analyst.get(url).json()["picks"]} == set(CODES[1::2])
    assert network.events.catalogue().queue().count() == 2

    merged = post(analyst, url + "merge/", other=second["id"]).json()
    do_owed_work()
    assert {pick["time"] for pick in merged["picks"]} == {pick["time"] for pick in picks}
    assert list(network.events.catalogue()) == [event]
    assert post(analyst, url + "merge/", other=second["id"]).status_code == 400


def test_a_second_copy_of_an_event_leaves_the_firsts_ground_motion_alone(analyst, event):
    def peaks():
        rows = event.amplitudes.filter(is_current=True)
        return list(rows.values_list("site", "standing", "ppv_vector_mm_s"))

    post(analyst, f"/api/v1/events/{event.public_id}/review/", state="confirmed")
    before, picks = peaks(), analyst.get(f"/api/v1/events/{event.public_id}/").json()["picks"]
    url = f"/api/v1/events/{define(analyst, 'district', round(NOON_S * 1e9), 5).json()['id']}/"
    assert "no location" in post(analyst, url + "review/", state="confirmed").json()["detail"]
    assert len(post(analyst, url + "picks/", picks=picks[:2]).json()["picks"]) == 2
    post(analyst, url + "origins/", picks=picks[:-3])
    do_owed_work()
    assert peaks() == before
    assert post(analyst, url + "review/", type="noise").json()["state"] == "rejected"


def test_a_large_event_cannot_be_merged_away_into_a_small_one(analyst, field, network):
    field.record(TREMOR, replace(TREMOR, time_s=NOON_S + 40, magnitude=2.2))
    field.settle()
    small, large = network.events.order_by("time")
    reply = post(analyst, f"/api/v1/events/{small.public_id}/merge/", other=large.public_id)
    assert "is larger" in reply.json()["detail"]
    assert network.events.catalogue().count() == 2
