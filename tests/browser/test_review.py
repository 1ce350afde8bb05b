import re

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from demo.district import Place, Source
from tests.support.chromium import sign_in
from tests.support.people import PASSWORD, member
from tests.support.pipeline import NOON_S, TREMOR, do_owed_work, true_arrival_s
from tests.support.workbench import (
    drag,
    open_view,
    path_of,
    seconds_of,
    spot,
    stored_pick,
)

LATER = Source(NOON_S + 70.2, Place(-2.0, 2.4, 0.8), 1.3)


@pytest.fixture
def events(field, network):
    field.record(TREMOR, LATER)
    field.settle()
    return list(network.events.catalogue().order_by("time"))


def move_p(page, event, code, by_s):
    before = seconds_of(stored_pick(event, code, "P"))
    open_view(page, path_of(event), code, before - 0.3, 1)
    drag(page, spot(page, before), spot(page, before + by_s))
    expect(page.locator("#summary")).to_contain_text("Not saved")
    return before + by_s


def is_stored_at(event, code, time_s):
    return seconds_of(stored_pick(event, code, "P")) == pytest.approx(time_s, abs=0.0015)


def test_an_event_that_the_trigger_missed_is_defined_picked_and_saved(visit, field, network):
    field.record(TREMOR, LATER)
    field.sync()
    # As if the first had been too weak to trigger
    for site in network.sites.all():
        site.unsearched.update(start_ns=round((NOON_S + 60) * 1e9))
    do_owed_work()
    field.settle()
    [automatic] = network.events.all()

    view = f"/networks/district/waveforms/?start={NOON_S - 10}&length=30"
    page = visit(view, member(network, "analyst"))
    expect(page.locator("#lanes")).to_contain_text("50 Hz")
    page.keyboard.down("Shift")
    drag(page, *(spot(page, NOON_S + s, lanes=8, canvas="#lanes") for s in (0, 6)))
    page.keyboard.up("Shift")
    expect(page.locator("#selection")).to_contain_text("6.0 s from 12:00:00.0")
    page.get_by_role("button", name="Define event").click()
    expect(page.locator("#summary")).to_contain_text("Possible event")
    expect(page.locator("#lanes")).to_contain_text("waiting for full rate")
    event = network.events.exclude(pk=automatic.pk).get()

    def pick(code, phase):
        time_s = true_arrival_s(TREMOR, code, phase)
        open_view(page, path_of(event), code, time_s - 0.5, 1)
        page.mouse.move(*spot(page, time_s))
        page.keyboard.press(phase.lower())
        return time_s

    first_s = pick("XX.SCH", "P")
    for default_s, wanted_s in ((-0.02, -0.05), (0.02, 0.01)):
        drag(page, *(spot(page, first_s + s, depth=0.93) for s in (default_s, wanted_s)))
    field.settle()
    expect(page.locator("#enlarged")).to_contain_text("full rate arrived")
    expect(page.locator("#lanes")).not_to_contain_text("50 Hz")
    for code in ("XX.SDP", "XX.HOS", "XX.NLT", "XX.SDV"):
        pick(code, "P")
    pick("XX.HOS", "S")
    expect(page.locator("#fit")).to_contain_text("6 picks at 5 sites")
    assert not event.origins.exists()

    page.keyboard.press("c")
    expect(page.locator("#save-state")).to_have_text("Saved.")
    page.reload()
    expect(page.locator("#summary")).to_contain_text("Confirmed")
    first = stored_pick(event, "XX.SCH", "P")
    assert (seconds_of(first) - first_s, first.lower_s, first.upper_s) == pytest.approx(
        (0, 0.05, 0.01), abs=0.0015
    )
    origin, place = event.preferred_origin, TREMOR.place
    assert (origin.latitude, origin.longitude) == pytest.approx(
        (place.latitude, place.longitude), abs=0.001
    )
    assert event.preferred_magnitude.is_final
    assert event.preferred_magnitude.value == pytest.approx(TREMOR.magnitude, abs=0.15)
    page.keyboard.press("n")
    expect(page).to_have_url(re.compile(automatic.public_id))


def test_two_keystrokes_confirm_an_event_and_open_the_next(visit, events, network):
    page = visit(path_of(events[0]), member(network, "analyst"))
    expect(page.locator("#trace-state")).to_be_hidden()
    page.keyboard.type("cn")
    expect(page).to_have_url(re.compile(events[1].public_id))
    expect(page.locator("#summary h1")).to_contain_text("12:01:10")
    expect(page.locator("#queue-count")).to_have_text("1 to review")
    assert [one.state for one in network.events.order_by("time")] == ["confirmed", "unreviewed"]

    page.keyboard.type("4n")
    expect(page).to_have_url(re.compile("/review/"))
    events[1].refresh_from_db()
    assert (events[1].state, events[1].type) == ("rejected", "noise")


def test_the_second_analyst_to_save_sees_the_difference_and_chooses(visit, event, network):
    ann, ben = (visit(path_of(event), member(network, "analyst", name=n)) for n in ("ann", "ben"))
    anns_s, bens_s = move_p(ann, event, "XX.SCH", 0.03), move_p(ben, event, "XX.HOS", -0.03)
    ann.keyboard.press("c")
    expect(ann.locator("#save-state")).to_have_text("Saved.")

    ben.keyboard.press("c")
    dialog = ben.get_by_role("dialog")
    expect(dialog).to_contain_text(re.compile("ann, at .*: Saved solution"))
    expect(dialog.locator("tbody td:first-child")).to_have_text(
        ["Solution", "XX.HOS P", "XX.SCH P"]
    )
    assert not is_stored_at(event, "XX.HOS", bens_s)
    dialog.get_by_role("button", name="Combine them").click()
    expect(ben.locator("#save-state")).to_have_text("Not saved.")
    ben.keyboard.press("c")
    expect(ben.locator("#save-state")).to_have_text("Saved.")
    assert is_stored_at(event, "XX.SCH", anns_s)
    assert is_stored_at(event, "XX.HOS", bens_s)
    assert [one.author.short_name for one in event.reviews.all()] == ["ann", "ben"]


def test_unsaved_picks_outlive_a_reload_a_dropped_line_and_a_lapsed_sign_in(
    visit, event, network, console
):
    analyst = member(network, "analyst")
    page = visit(path_of(event), analyst)
    moved_s = move_p(page, event, "XX.SCH", 0.04)
    page.keyboard.press("Control+z")
    expect(page.locator("#summary")).to_contain_text("Automatic")
    page.keyboard.press("Control+y")
    page.reload()
    expect(page.locator("#summary")).to_contain_text("Not saved")

    page.context.set_offline(True)
    page.keyboard.press("c")
    expect(page.locator("#save-fault")).to_contain_text("Your picks are kept in this browser")
    page.context.set_offline(False)
    Session.objects.all().delete()
    page.locator("#link-fault").get_by_role("link", name="Sign in again").click()
    sign_in(page, analyst.email, PASSWORD)
    expect(page.locator("#summary")).to_contain_text("Not saved")
    assert not event.reviews.exists()
    page.keyboard.press("c")
    expect(page.locator("#save-state")).to_have_text("Saved.")
    assert is_stored_at(event, "XX.SCH", moved_s)
    console[:] = [line for line in console if not line.startswith("Failed to load resource")]


def test_full_rate_picks_replace_those_that_the_analyst_left_alone(visit, field, network):
    field.record(TREMOR)
    field.sync()
    do_owed_work()
    event = network.events.get()
    page = visit(path_of(event), member(network, "analyst"))
    moved_s = move_p(page, event, "XX.SCH", 0.03)
    field.settle()
    expect(page.locator("#notices")).to_contain_text("Later data has improved")
    page.keyboard.press("c")
    expect(page.locator("#save-state")).to_have_text("Saved.")
    assert is_stored_at(event, "XX.SCH", moved_s)
    assert stored_pick(event, "XX.HOS", "P").stream.kind == "recorded"


def test_events_are_merged_and_split_and_an_earlier_solution_comes_back(visit, events, network):
    first, second = events
    page = visit(path_of(first), member(network, "analyst"))
    automatic = first.preferred_origin
    move_p(page, first, "XX.SCH", 0.05)
    page.keyboard.press("c")
    page.get_by_role("tab", name="History").click()
    page.get_by_role("button", name=f"Prefer solution {automatic.number}").click()
    expect(page.locator("#save-state")).to_contain_text("is preferred")
    page.get_by_label("Comment").fill("<b>Felt</b> in town")
    page.keyboard.press("Enter")
    expect(page.locator("#details .comment")).to_have_text("<b>Felt</b> in town")
    first.refresh_from_db()
    assert first.preferred_origin == automatic

    page.get_by_role("button", name="Merge…").click()
    page.get_by_role("button", name="Merge", exact=True).click()
    expect(page.locator("#save-state")).to_have_text("Merged.")
    second.refresh_from_db()
    assert second.merged_into == first

    page.get_by_role("button", name="Split…").click()
    page.get_by_role("button", name="Split", exact=True).click()
    expect(page.locator("#summary")).to_contain_text("Possible event")
    assert network.events.standing().count() == 2


def test_the_keys_are_listed_and_every_view_draws(visit, event, network):
    page = visit(path_of(event), member(network, "analyst"))
    expect(page.locator("#trace-state")).to_be_hidden()
    page.keyboard.press("?")
    expect(page.get_by_role("dialog", name="Keys")).to_contain_text("First motion up")
    page.keyboard.press("Escape")
    pixels = "['enlarged', 'lanes'].map((id) => document.getElementById(id).toDataURL()).join()"
    for key in ["i", "v", "v", "a", "a", "z", "o", "t", "g", "+", "ArrowRight", "ArrowDown"]:
        page.evaluate(f"void (window.before = {pixels})")
        page.keyboard.press(key)
        page.wait_for_function(f"() => window.before !== {pixels}")
    expect(page).to_have_url(re.compile("site=.*unit=displacement.*spectrogram.*filter="))
    page.reload()
    expect(page.locator("#enlarged")).to_contain_text("PT")
    for tab in page.get_by_role("tab").all():
        tab.click()
        expect(page.locator("#details > *").first).to_be_visible()
