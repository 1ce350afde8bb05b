import os

import pytest
from playwright.sync_api import expect

from tests.support.mine_grids import MARKUP, control_points, degrees_of, saved, workings
from tests.support.people import member

TABLE = """id,time,easting,northing,level,Mw
a1,2019-03-04 20:00:00.37,10400,20600,4250,1.4
a2,2019-03-05 06:30:10,9400,20100,,
"""


def choose(page, name, data):
    page.locator("#file").set_input_files({"name": name, "mimeType": "text/plain", "buffer": data})


def check_fits_a_phone(page, name):
    """RSN_SCREENSHOTS names a folder in which to keep a picture at each width."""
    for width in (390, 1440):
        page.set_viewport_size({"width": width, "height": 900})
        page.wait_for_timeout(150)
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        if folder := os.environ.get("RSN_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}-{width}.png", full_page=True)


def test_a_grid_a_plan_and_a_past_catalogue_are_brought_in_and_shown(visit, network):
    page = visit("/networks/district/setup/geography/", member(network, "manager"))
    for name, value in control_points().items():
        page.locator(f"[name={name}]").fill(str(value))
    page.get_by_role("button", name="Save grid").click()
    expect(page.locator("#grid")).to_contain_text("+37.0")
    choose(page, "workings.dxf", saved(workings()))
    page.get_by_label("Plan’s name").fill(MARKUP)
    page.get_by_role("button", name="Add plan").click()
    expect(page.locator(".leaflet-plans-pane canvas")).to_be_attached()
    check_fits_a_phone(page, "geography")

    to_grid = "async (at) => (await import('/static/rsn/js/map/grid.js')).toGrid(...at)"
    truth = {"easting": 12_345.67, "northing": 18_765.43, "level": 4200}
    found = page.evaluate(to_grid, [*degrees_of(truth["easting"], truth["northing"]), 0.8])
    assert found == pytest.approx(truth, abs=0.01)
    assert page.evaluate(to_grid, [-20, 121, 0]) is None

    look = """async (at) => {
        const { map } = await import("/static/rsn/js/pages/network-map.js");
        map.setView(at, 16, { animate: false });
    }"""
    page.evaluate(look, degrees_of(10_000, 20_000))
    page.wait_for_timeout(100)
    page.locator("#map").hover()
    expect(page.locator(".leaflet-tooltip")).to_have_text(f"{MARKUP}: {MARKUP}")
    easting, _, northing = page.locator(".pointer-position").inner_text().split()[:3]
    assert (int(easting), int(northing)) == pytest.approx((10_000, 20_000), abs=5)
    page.locator(".leaflet-control-layers").hover()
    page.locator("#map").get_by_label(MARKUP).uncheck()
    check_fits_a_phone(page, "layers")

    site = network.sites.get(code="XX.SCH")
    page.goto(f"/networks/district/sites/{site}/")
    expect(page.locator("#on-grid")).to_contain_text(f"level {5000 + site.elevation_m:.0f} m")
    expect(page.locator(".leaflet-control-layers-selector")).not_to_be_checked()

    page.goto("/networks/district/import/")
    choose(page, "old.csv", TABLE.encode())
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#preview")).to_contain_text("2 read: 2 new")
    check_fits_a_phone(page, "import")
    page.get_by_label("Source name").fill(MARKUP)
    page.get_by_role("button", name="Import").click()
    expect(page.locator("#preview")).to_contain_text("have changed since the preview")
    assert not network.events.exists()
    page.get_by_role("button", name="Import").click()
    expect(page.locator("#sources")).to_contain_text(MARKUP)

    page.goto("/networks/district/events/")
    check_fits_a_phone(page, "catalogue")
    page.get_by_role("link", name="2019-03-04 12:00").click()
    expect(page.locator(".size")).to_have_text("Mw 1.4")
    expect(page.locator("#on-grid")).to_have_text("10400 E, 20600 N, level 4250 m")
    expect(page.locator("#notices")).to_contain_text(MARKUP)
    expect(page.locator(".bench")).to_be_hidden()
    page.get_by_role("tab", name="History").click()
    expect(page.locator("#details")).to_contain_text("Imported solution 1")
    check_fits_a_phone(page, "event")
    page.get_by_role("button", name="Next in the catalogue").click()
    expect(page.locator("#depth")).to_have_text("Not given")
