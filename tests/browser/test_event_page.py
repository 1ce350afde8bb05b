import pytest
from playwright.sync_api import expect

from tests.support.people import member, stranger
from tests.support.workbench import drag, open_view, path_of, seconds_of, spot, stored_pick

SAVE = """async (url) => {
    const {postJson, getJson} = await import("/static/rsn/js/http.js");
    const {picks} = await getJson(url);
    return postJson(`${url}origins/`, {picks}).then(() => 201, (error) => error.status);
}"""


def test_an_analyst_moves_a_pick_sees_the_location_change_and_saves(visit, event, network):
    before, origin = seconds_of(stored_pick(event, "XX.SCH", "P")), event.preferred_origin
    page = visit(path_of(event), member(network, "analyst"))
    open_view(page, path_of(event), "XX.SCH", before - 0.3, 1)
    picture = page.locator("#map .leaflet-image-layer")
    figures, image = page.locator("#summary dl").inner_text(), picture.get_attribute("src")

    drag(page, spot(page, before), spot(page, before + 0.04))
    expect(page.locator("#summary")).to_contain_text("Not saved")
    expect(page.locator("#summary dl")).not_to_have_text(figures, use_inner_text=True)
    expect(picture).not_to_have_attribute("src", image)
    assert seconds_of(stored_pick(event, "XX.SCH", "P")) == before

    page.locator("#save").click()
    expect(page.locator("#summary")).to_contain_text("Confirmed")
    moved = stored_pick(event, "XX.SCH", "P")
    assert seconds_of(moved) == pytest.approx(before + 0.04, abs=0.0015)
    assert moved.author.email.startswith("analyst@")
    assert event.preferred_origin.position != origin.position


def test_an_analyst_deletes_a_pick_and_adds_it_again_with_a_click(visit, event, network):
    before = seconds_of(stored_pick(event, "XX.RDG", "P"))
    page = visit(path_of(event), member(network, "analyst"))
    open_view(page, path_of(event), "XX.RDG", before - 0.5, 1)
    row = page.get_by_role("button", name="XX.RDG P")
    row.click()
    page.get_by_role("button", name="Delete pick").click()
    expect(row).to_have_count(0)
    page.get_by_role("button", name="P pick").click()
    page.mouse.click(*spot(page, before - 0.01))
    page.keyboard.press("Control+s")
    expect(page.locator("#save-state")).to_have_text("Saved.")
    assert seconds_of(stored_pick(event, "XX.RDG", "P")) == pytest.approx(before - 0.01, abs=0.0015)


def test_a_viewer_sees_the_event_and_cannot_save_a_pick(visit, event, network, console):
    before = seconds_of(stored_pick(event, "XX.SCH", "P"))
    page = visit(path_of(event), member(network, "viewer"))
    open_view(page, path_of(event), "XX.SCH", before - 0.3, 1)
    expect(page.locator("#magnitude")).to_have_text(f"{event.preferred_magnitude.value:.1f}")
    drag(page, spot(page, before), spot(page, before + 0.04))
    page.keyboard.press("p")
    expect(page.locator("#summary")).not_to_contain_text("Not saved")
    expect(page.locator("[data-action=save]")).to_have_count(0)
    assert page.evaluate(SAVE, f"/api/v1/events/{event.public_id}/") == 403
    assert "403" in console.pop()
    assert not event.reviews.exists()


def test_a_member_of_another_network_gets_nothing(visit, event, console):
    page = visit(path_of(event), stranger())
    expect(page.get_by_role("heading", name="Not found")).to_be_visible()
    assert "404" in console.pop()
    assert "Example mining" not in page.content()
    assert page.request.get(f"/api/v1/events/{event.public_id}/").status == 404
    assert page.request.get("/api/v1/events/").json()["count"] == 0
