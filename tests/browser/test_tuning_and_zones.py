import re
from dataclasses import replace

from playwright.sync_api import expect

from processing.events.reviewing import Reviewer, judge
from processing.events.setup import settings_of
from tests.support.people import member
from tests.support.pipeline import NOON_S, TREMOR, do_owed_work
from tests.support.workbench import path_of

SETUP = "/networks/district/setup/"


def test_a_trial_shows_what_other_settings_would_lose_and_changes_nothing(visit, field, network):
    field.record(TREMOR, replace(TREMOR, time_s=NOON_S + 40, magnitude=0.7))
    field.settle()
    manager = member(network, "manager")
    for event in network.events.catalogue():
        judge(event, Reviewer(manager), state=event.State.CONFIRMED)
    before = list(network.triggers.values_list())
    page = visit(SETUP + "detection/", manager)
    page.get_by_label("From").fill("2025-03-04 00:00")
    page.get_by_label("To", exact=True).fill("2025-03-05 00:00")

    def figures(ratio):
        page.get_by_label("Trigger ratio").fill(ratio)
        page.get_by_role("button", name="Try them").click()
        expect(page.get_by_role("progressbar")).to_be_visible()
        do_owed_work("batch")
        expect(page.locator("#result")).to_be_visible()
        return page.locator("#result .figures b").all_inner_texts()

    assert figures("") == ["2", "0", "0", "0", "0"]
    assert figures("1000") == ["1", "1", "0", "0", "0"]
    expect(page.locator("#result")).to_contain_text(re.compile(r"12:00:(39|40) ML 0\.[5-9]"))
    assert list(network.triggers.values_list()) == before
    page.get_by_role("button", name="Put them in use").click()
    expect(page.get_by_text("is searched this way")).to_be_visible()
    assert settings_of(network).detection == {"trigger_ratio": 1000}


def test_a_drawn_mine_suggests_a_type_that_confirming_takes(visit, event, network):
    page = visit(SETUP + "zones/", member(network, "manager"))
    box = page.locator("#map").bounding_box()
    for x, y in ((0.3, 0.3), (0.7, 0.3), (0.7, 0.7), (0.3, 0.7)):
        page.mouse.click(box["x"] + x * box["width"], box["y"] + y * box["height"])
    page.get_by_label("Name").fill("<Town> deeps")
    page.get_by_role("button", name="Save").click()
    expect(page.locator(".zone-label")).to_have_text("<Town> deeps")
    do_owed_work("batch")
    page.goto(path_of(event))
    expect(page.locator("#suggestion")).to_have_text("Mining-induced? It is in <Town> deeps.")
    page.get_by_role("button", name="Confirm as mining-induced").click()
    expect(page.locator("#save-state")).to_have_text("Confirmed.")
    event.refresh_from_db()
    assert (event.state, event.type) == ("confirmed", "mining-induced")
