import pytest
from playwright.sync_api import expect

from tests.support.people import member
from tests.support.pipeline import do_owed_work


def layout_of(page, chart, name):
    return page.evaluate(f"document.getElementById('{chart}').layout.{name}")


def test_an_analyst_reads_the_spectra_moves_a_window_and_leaves_a_site_out(visit, event, network):
    page = visit(f"/networks/district/events/{event.public_id}/source/", member(network, "analyst"))
    expect(page.get_by_text("being measured")).to_be_visible()
    do_owed_work("batch")
    expect(page.locator("#totals")).to_contain_text("From S at 8 sites")
    page.get_by_label("Site", exact=True).select_option("XX.RDG")
    page.get_by_label("Spectrum of").select_option("acceleration")
    page.get_by_label("Frequency", exact=True).select_option("linear")
    expect(page.locator("#spectrum")).to_contain_text("Acceleration")
    expect(page.locator("#record")).to_contain_text("EPZ")

    page.get_by_label("Dragging on the record").select_option("S")
    page.locator("#record").scroll_into_view_if_needed()
    area = page.locator("#record .nsewdrag").bounding_box()
    assert layout_of(page, "record", "dragmode") == "select"
    first_s, last_s = layout_of(page, "record", "xaxis.range")
    start_s = float(page.get_by_label("S from").get_attribute("placeholder"))
    xs = [
        area["x"] + (t - first_s) / (last_s - first_s) * area["width"]
        for t in (start_s, start_s + 3)
    ]
    page.mouse.move(xs[0], area["y"] + 100)
    page.mouse.down()
    page.mouse.move(xs[1], area["y"] + 100, steps=4)
    page.mouse.up()
    expect(page.get_by_label("S to")).not_to_have_value("")
    page.get_by_label("P from").fill("20")
    page.get_by_role("button", name="Apply").click()
    expect(page.get_by_role("alert")).to_contain_text("P window must end after it starts")
    page.get_by_label("P from").fill("")
    page.get_by_label("P to").fill("")
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("#rays")).to_contain_text("Window set")
    moved = event.sources.last().spectra.get(site__code="XX.RDG", phase="S")
    assert (moved.window_end - moved.window_start).total_seconds() == pytest.approx(3, abs=0.1)
    expect(page.locator("#spectrum")).to_contain_text("Acceleration")
    assert layout_of(page, "spectrum", "xaxis.type") == "linear"

    page.get_by_label("Leave this site out").check()
    page.get_by_role("button", name="Apply").click()
    expect(page.locator("#totals")).to_contain_text("From S at 7 sites")
    page.get_by_role("button", name="Back to automatic").click()
    expect(page.locator("#totals")).to_contain_text("From S at 8 sites")
    expect(page.locator("#rays")).not_to_contain_text("Window set")

    page.get_by_role("link", name="All sources").click()
    expect(page.locator("#radius")).to_contain_text("MPa")
    expect(page.locator("#time")).to_contain_text("apparent volume")
    page.get_by_role("link", name="Attenuation").click()
    expect(page.locator("#distance .point")).to_have_count(8)
    expect(page.locator("#terms tbody tr")).to_have_count(8)
    dot = page.locator("#distance .point").first
    dot.scroll_into_view_if_needed()
    dot.hover(force=True)
    dot.click(force=True)
    expect(page.get_by_role("heading", level=1)).to_contain_text("Source of the event")
