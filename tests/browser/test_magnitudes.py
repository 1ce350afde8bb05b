from datetime import timedelta

import numpy as np
from django.utils import timezone
from openpyxl import Workbook
from playwright.sync_api import expect

from stations.models import Examination
from stations.tasks import EXAMINE
from tests.support.people import member
from tests.support.pipeline import do_owed_work
from tests.support.rated_events import add_catalogue


def test_from_an_uploaded_spreadsheet_to_an_applied_calibration(network, visit, tmp_path):
    events, truths = add_catalogue(network, 15)
    book = Workbook()
    book.active.append(["Origin time", "Lat", "Lon", "Mag"])
    for event, truth in zip(events, truths, strict=True):
        origin, in_perth = event.preferred_origin, event.time + timedelta(hours=8)
        row = [
            in_perth.replace(tzinfo=None),
            origin.latitude + 0.001,
            origin.longitude,
            truth + 0.4,
        ]
        book.active.append(row)
    book.save(tmp_path / "mine.xlsx")

    page = visit("/networks/district/setup/magnitudes/", member(network, "manager"))
    page.get_by_role("button", name="Fit corrections").click()
    expect(page.locator("#corrections tbody tr")).to_have_count(8)
    expect(page.locator(".boxlayer .box")).to_have_count(16)
    page.click("#apply")
    expect(page.get_by_text("0 of 15 events have it")).to_be_visible()
    do_owed_work("batch")
    expect(page.locator("#applied")).to_contain_text("All 15 events")

    page.get_by_role("link", name="Reference catalogues").first.click()
    page.get_by_label("Name").fill("<b>Mine</b> system")
    page.set_input_files("#file", tmp_path / "mine.xlsx")
    page.get_by_role("button", name="Add and compare").click()
    expect(page.locator("#agreement")).to_contain_text("15of its 15 events matched")
    expect(page.locator("#agreement")).to_contain_text("0.11 km")
    page.get_by_role("button", name="Not the same").first.click()
    expect(page.get_by_role("link", name="Only theirs (1)")).to_be_visible()
    page.get_by_role("button", name="Calibrate on it").click()
    expect(page.locator("#link .xtitle")).to_have_text("<b>Mine</b> system")
    page.click("#apply")
    page.wait_for_url("**/magnitudes/")
    do_owed_work("batch")
    expect(page.locator("#applied")).to_be_visible()
    sizes = network.events.order_by("time").values_list("preferred_magnitude__value", flat=True)
    assert np.abs(np.array(sizes) - truths - 0.4).max() < 0.12


def test_a_peak_is_shown_on_its_trace_and_sites_are_tried_on_the_map(
    network, event, visit, console
):
    page = visit(
        f"/networks/district/events/{event.public_id}/?tab=magnitude", member(network, "analyst")
    )
    expect(page.locator("#details .point")).to_have_count(8)
    page.get_by_role("button", name="Leave out XX.SCH").click()
    expect(page.locator("#details")).to_contain_text("An analyst has left it out.")
    with page.expect_response("**/traces?unit=measured"):
        page.click('[id="peak-XX.RDG"]')
    page.wait_for_url("**unit=measured*")
    before = event.amplitudes.get(is_current=True, site__code="XX.RDG")
    length_s = (before.window_end - before.window_start).total_seconds()
    box = page.locator("#enlarged").bounding_box()
    gutter = page.evaluate("import('/static/rsn/js/waveforms/surface.js').then((m) => m.GUTTER)")
    per_s = (box["width"] - gutter) / (length_s + 2)
    page.mouse.move(box["x"] + box["width"] - per_s, box["y"] + 40)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 4 * per_s, box["y"] + 40, steps=3)
    page.mouse.up()
    expect(page.locator("#details")).to_contain_text("An analyst has set its window.")
    after = event.amplitudes.get(is_current=True, site__code="XX.RDG")
    assert abs((before.window_end - after.window_end).total_seconds() - 3) < 0.05

    for site in network.sites:
        EXAMINE.owe(site.pk, network.slug)
    do_owed_work(EXAMINE.queue)
    page.goto("/networks/district/sites/sensitivity/")
    expect(page.locator("#fault")).to_contain_text("only 0 have had their noise measured")
    assert "400" in console.pop()
    Examination.objects.update(end=timezone.now())
    page.goto("/networks/district/sites/sensitivity/")
    expect(page.locator("#legend")).to_be_visible()
    page.get_by_role("button", name="Drop one").click()
    page.get_by_label("XX.RDG").last.uncheck()
    page.reload()
    expect(page.locator("#sites")).to_contain_text("Trial 1")
    expect(page.locator("#places")).to_contain_text("→")
    expect(page.locator('[id="on-XX.RDG"]')).not_to_be_checked()
