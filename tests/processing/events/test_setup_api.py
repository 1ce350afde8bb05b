"""Doing by the API what the set-up pages do."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from demo.district import MINES
from processing.events.setup import settings_of
from processing.events.tasks import ASSESS_QUEUE
from stations.networks import ensure_network
from tests.support.people import client_of, member, patch, post
from tests.support.pipeline import do_owed_work
from tests.support.rated_events import FIRST, add_event

API = "/api/v1/networks/district/"
HERE = MINES[0]
OUTLINE = [[HERE.latitude + n, HERE.longitude + e] for n, e in ((0, 0), (0.01, 0), (0, 0.01))]


@pytest.fixture
def manager(network):
    return client_of(member(network, "manager"))


def test_a_model_is_read_from_a_table_saved_and_rolled_back(manager, network):
    url = API + "velocity-models/"
    table = SimpleUploadedFile("rock.csv", b"top_depth_km,vp_km_s,vs_km_s\n0,5,3\n2,6,3.5\n")
    draft = manager.post(url + "read/", {"file": table}).json()
    assert network.velocity_models.count() == 1
    assert "no site" in post(manager, url, **draft | {"delays_s": {"XX.NO": {}}}).json()["detail"]
    saved = post(manager, url, **draft | {"delays_s": {"XX.SCH": {"S": 3}}}).json()
    assert (saved["version"], "milliseconds" in saved["warnings"][0]) == (2, True)
    assert network.velocity_models.first().layers == [[0, 5, 3], [2, 6, 3.5]]
    first = manager.get(url + "1/").json()
    assert post(manager, url, **first).json()["layers"] == first["layers"]


def test_a_change_of_settings_keeps_those_that_it_leaves_out(manager, network):
    url = API + "location-settings/"
    patch(manager, url, half_width_km=7)
    assert patch(manager, url, likelihood="l2").json()["in_use"]["half_width_km"] == 7
    assert patch(manager, url, centre_latitude=40).status_code == 400
    url = API + "detection-settings/"
    assert patch(manager, url, min_sites=5).json()["in_use"]["min_sites"] == 5
    assert patch(manager, url).json()["min_sites"] == 5
    assert patch(manager, url, min_sites=None).json()["min_sites"] is None
    assert patch(manager, API + "blasting-hours/", blasting_hours="dawn").status_code == 400
    patch(manager, API + "blasting-hours/", blasting_hours="06:00-06:30")
    stored = settings_of(network)
    assert (stored.likelihood, stored.blasting_hours) == ("l2", "06:00-06:30")


def test_a_rule_holds_its_zone_and_cannot_name_another_networks(manager, network):
    zone = post(manager, API + "zones/", name="Pit", outline=OUTLINE).json()
    url = f"{API}zones/{zone['id']}/"
    assert patch(manager, url, kind="pit").json()["outline"] == OUTLINE
    assert ASSESS_QUEUE.owed(network.pk).exists()
    theirs = ensure_network("rival").zones.create(name="Theirs", outline=OUTLINE)
    assert post(manager, API + "alert-rules/", min_magnitude=1, zone=theirs.pk).status_code == 400
    told = network.recipients.create(address="told@example.org").pk
    rule = post(manager, API + "alert-rules/", min_magnitude=1, zone=zone["id"], recipients=[told])
    assert manager.delete(url).status_code == 409
    changed = patch(manager, f"{API}alert-rules/{rule.json()['id']}/", zone=None).json()
    assert (changed["recipients"], manager.delete(url).status_code) == ([told], 204)


def test_a_logged_blast_is_matched_and_logging_it_again_corrects_it(analyst, network):
    found = add_event(network, FIRST, HERE)
    blast = {
        "name": "One",
        "latitude": HERE.latitude,
        "longitude": HERE.longitude,
        "elevation_m": 0,
    }
    assert (
        "time of day" in post(analyst, API + "blasts/", time="2025-01-01", **blast).json()["detail"]
    )
    for charge_kg in (10, 20):
        logged = post(analyst, API + "blasts/", time=FIRST, charge_kg=charge_kg, **blast).json()
    assert (logged["event"], network.blasts.get().charge_kg) == (found.public_id, 20)
    assert analyst.get(API + "blasts/?start=2025-02-01").json()["count"] == 0
    run = post(analyst, API + "blast-calibrations/").json()
    do_owed_work("batch")
    url = f"{API}blast-calibrations/{run['id']}/"
    assert "Only 1 of the logged blasts" in analyst.get(url).json()["refusal"]
    assert post(analyst, url + "apply/").status_code == 403


def test_a_trial_and_a_relocation_report_on_the_event(event, manager):
    stretch = {"start": "2025-03-04T11:55Z", "end": "2025-03-04T12:05Z"}
    trial = post(manager, API + "detection-trials/", **stretch, min_sites=4).json()
    run = post(manager, API + "relocations/").json()
    do_owed_work("batch")
    comparison = manager.get(f"{API}detection-trials/{trial['id']}/comparison/").json()
    assert comparison["unreviewed_kept"] == [event.public_id]
    assert manager.get(f"{API}relocations/{run['id']}/").json()["done"] == 1
    [moved] = manager.get(f"{API}relocations/{run['id']}/events/").json()["results"]
    assert (moved["after"]["number"], moved["shift_km"] < 0.05) == (
        moved["before"]["number"] + 1,
        True,
    )
