import numpy as np
from playwright.sync_api import expect

from processing.slopes.series import add_readings
from tests.support.monitored import HOUR_S, give_stacks, hours_ago, make_wall, moment, work
from tests.support.people import member


def test_an_engineer_sets_a_monitor_up_and_is_shown_the_drop_and_its_healing(visit):
    wall, start_s = make_wall(), hours_ago(30)
    page = visit("/networks/wall/slopes/", member(wall, "analyst"))
    page.get_by_role("link", name="Add a monitor").click()
    page.get_by_label("Name", exact=True).fill("West <b>wall</b>")
    page.get_by_label("From", exact=True).fill(f"{moment(start_s):%Y-%m-%d %H:%M}")
    for station in ("PW1", "PW2", "PW3"):
        page.get_by_label(f"XX.{station}..EP").check()
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#consent")).to_contain_text("1.24 GB")
    assert not wall.monitors.exists()

    page.get_by_role("button", name="Shaking and healing").click()
    expect(page.get_by_label("Band to (Hz)")).to_have_value("20")
    for label, value in (("Largest lag (s)", 4), ("Coda to (s)", 5), ("That lasts (h)", 3)):
        page.get_by_label(label).fill(str(value))
    page.get_by_label("Fixed reference (days)").fill("0.5")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("alert")).to_contain_text("the largest lag is 4 s")
    page.get_by_label("Coda to (s)").fill("3.5")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("progressbar")).to_be_visible()

    add_readings(wall, {("rainfall", "<i>Gauge</i>"): {moment(start_s + HOUR_S): 4.0}})
    after = -0.9 + 0.3 * np.log10(np.arange(10) + 0.5)
    give_stacks(wall.monitors.get(), start_s, np.outer([0] * 20 + list(after), [1, 1, 0.1]))
    expect(page.get_by_role("heading", level=1)).to_have_text("West <b>wall</b> Velocity drop")
    expect(page.locator("#timeline")).to_contain_text("Correlations of PW1 EPZ – PW2 EPZ")
    expect(page.locator("#timeline")).to_contain_text("<i>Gauge</i>")
    expect(page.locator("#map .dropped")).to_have_count(2)
    expect(page.locator("#map .steady")).to_have_count(1)
    expect(page.locator("#pairs")).to_contain_text("−0.6")
    page.get_by_role("link", name="PW2 EPZ – PW3 EPZ").click()
    expect(page.locator("#timeline")).to_contain_text("Correlations of PW2 EPZ – PW3 EPZ")

    page.get_by_role("link", name="Shaking and healing").click()
    page.get_by_label("Or a time").fill(f"{moment(start_s + 20 * HOUR_S):%Y-%m-%d %H:%M}")
    page.get_by_label("Peak velocity (mm/s)").fill("26.2")
    page.get_by_role("button", name="Work it out").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    work()
    expect(page.locator("#findings")).to_contain_text("28 kPa")
    expect(page.locator("#healing")).to_contain_text("Fitted")
