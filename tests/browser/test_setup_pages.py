from dataclasses import replace

import pytest
from playwright.sync_api import expect

from demo import digitisers
from demo.district import VP_KM_S, VS_KM_S, Place
from demo.networks import log_past_blasts
from processing.events.models import Pick
from processing.events.reviewing import Reviewer, judge
from processing.events.velocity_models import add_model
from processing.seismology.velocity_model import Layer, LayeredModel
from tests.support.people import member
from tests.support.pipeline import TREMOR, do_owed_work
from tests.support.workbench import path_of

SETUP = "/networks/district/setup/"


def test_a_manager_types_a_model_and_relocates_the_catalogue_with_its_picks(visit, event, network):
    manager = member(network, "manager")
    judge(event, Reviewer(manager), state=event.State.CONFIRMED)
    do_owed_work()
    picks, before = list(Pick.objects.values()), event.preferred_origin
    page = visit(SETUP, manager)
    page.get_by_label("Add a layer below this one").click()
    for label, value in (
        ("Top (km below sea level)", "0.5"),
        ("P speed (km/s)", "3"),
        ("S speed (km/s)", "3,7"),
    ):
        page.get_by_label(label).last.fill(value)
    page.get_by_label("P delay of XX.SCH").fill("0.01")
    page.get_by_role("button", name="Save as a new version").click()
    expect(page.get_by_role("alert")).to_contain_text("Layer 2")
    page.get_by_label("P speed (km/s)").last.fill("6.4")
    expect(page.locator("#profile")).to_contain_text("P in use")
    page.get_by_role("button", name="Save as a new version").click()
    expect(page.locator("main")).to_contain_text("1 event was located with another version")

    page.get_by_role("button", name="Relocate the catalogue").click()
    expect(page.get_by_role("status")).to_contain_text("0 of 1")
    do_owed_work("batch")
    expect(page.get_by_role("status")).to_contain_text("Finished: 1 of 1")
    expect(page.locator("#moves tbody tr")).to_have_count(1)
    event.refresh_from_db()
    model = event.preferred_origin.velocity_model
    assert (model.version, model.layers[1], model.delays_s) == (
        2,
        [0.5, 6.4, 3.7],
        {"XX.SCH": {"P": 0.01}},
    )
    assert event.preferred_origin.rms_s > before.rms_s
    assert event.preferred_magnitude.origin == event.preferred_origin
    assert (event.state, list(Pick.objects.values())) == ("confirmed", picks)


def test_a_model_is_loaded_from_a_file_and_settings_are_checked(visit, network, tmp_path):
    (tmp_path / "rock.csv").write_text("Top (m);Vp (m/s);Vs (m/s)\n-400;4200;2400\n250;5900;3450\n")
    page = visit(SETUP, member(network, "manager"))
    page.get_by_text("Load from files").click()
    page.get_by_label("Layers: top_depth_km").set_input_files(tmp_path / "rock.csv")
    page.get_by_role("button", name="Load").click()
    expect(page.get_by_label("P speed (km/s)").first).to_have_value("4.2")
    assert network.velocity_models.count() == 1

    page.get_by_role("link", name="Location").click()
    page.get_by_label("Least depth").fill("40")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("least depth")
    page.get_by_label("Least depth").fill("-1")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_contain_text("Saved")
    assert network.event_settings.min_depth_km == -1


def test_recorded_blasts_mend_a_wrong_model(visit, field, network):
    add_model(network, LayeredModel((Layer(0, VP_KM_S * 1.1, VS_KM_S * 1.1),)), "A guess")
    places = [Place(-2.1, 2.5, 0.1), Place(2.2, -2.2, 0), Place(-1.8, 2.1, -0.1)]
    blasts = [
        replace(TREMOR, time_s=TREMOR.time_s + 3600 * n, place=place, is_blast=True)
        for n, place in enumerate(places)
    ]
    digitisers.write_around(field.folder / "recordings", blasts)
    field.settle()
    log_past_blasts(network, blasts[1:])
    page = visit(SETUP + "blasts/", member(network, "manager"))
    page.get_by_label("Time", exact=True).fill("2025-03-04 12:01:00")
    page.get_by_label("Latitude").fill(f"{places[0].latitude:.6f}")
    page.get_by_label("Longitude").fill(f"{places[0].longitude:.6f}")
    page.get_by_label("Above sea level").fill("-100")
    page.get_by_role("button", name="Add").click()
    expect(page.locator("#blasts tbody a[href*='/events/']")).to_have_count(3)

    page.get_by_role("link", name="Blast calibration").click()
    page.get_by_role("button", name="Calibrate on the blast log").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    do_owed_work("batch")
    expect(page.locator("#misses tbody tr")).to_have_count(3)
    rows = network.blast_calibrations.get().result["blasts"]
    before, after = (sum(row[when]["across_m"] for row in rows) for when in ("before", "after"))
    assert after < before / 2
    page.get_by_role("button", name="Use this model").click()
    expect(page.get_by_role("status")).to_contain_text("version 3 (From 3 blasts)")
    assert network.velocity_models.first().layers[0][1] == pytest.approx(VP_KM_S, rel=0.02)


def test_the_events_pictures_and_a_fixed_depth(visit, event, network):
    page = visit(path_of(event), member(network, "analyst"))
    picture = page.locator("#map .leaflet-image-layer")
    expect(page.locator("#map path.contour")).to_have_count(2)
    green_to_red = picture.get_attribute("src")
    page.get_by_role("button", name="Colour-blind").click()
    expect(picture).not_to_have_attribute("src", green_to_red)
    page.get_by_role("tab", name="Residuals").click()
    expect(page.locator("#details .scatterlayer .point")).to_have_count(
        event.preferred_origin.pick_count
    )
    page.get_by_role("tab", name="Depth").click()
    expect(page.locator("#details svg image")).to_have_count(2)
    page.get_by_label("Fix depth at").fill("0.4")
    expect(page.locator("#depth")).to_have_text("0.40 km below sea level, fixed")
    page.locator("#save").click()
    expect(page.locator("#save-state")).to_have_text("Saved.")
    event.refresh_from_db()
    assert event.preferred_origin.depth_km == 0.4
