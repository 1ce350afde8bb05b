from playwright.sync_api import expect

from tests.support.people import member
from tests.support.pipeline import do_owed_work


def test_a_manager_sets_a_limit_and_answers_a_complaint(network, event, visit):
    page = visit("/networks/district/ground-motion/limits/", member(network, "manager"))
    page.get_by_role("link", name="DIN 4150-3").click()
    page.get_by_label("Site").select_option("XX.SCH")
    page.get_by_label("In force from").fill("2025-01-01")
    page.get_by_label("Or a curve").fill("10, 0.01\n100, 0.02")
    for kind in ("Blast", "Mining-induced"):
        page.get_by_label(kind).uncheck()
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#limits")).to_contain_text("Check against the licence")
    do_owed_work("batch")

    page.get_by_role("link", name="Search by time").click()
    page.get_by_label("At about").fill("2025-03-04 12:05")
    page.get_by_role("button", name="Search").click()
    expect(page.locator("#answers tr", has_text="XX.SCH")).to_contain_text("% monitored")
    page.locator("#records tr", has_text="Exceeded").get_by_role("link").click()
    expect(page.locator("#versions")).to_contain_text("The site's limits were changed.")
    expect(page.locator("section.traces .js-line")).to_have_count(3)
    expect(page.locator(".shaken")).to_have_count(8)

    page.goto(
        "/networks/district/ground-motion/compliance/?first_day=2025-03-01&last_day=2025-03-31"
    )
    expect(page.locator("#compliance tr", has_text="XX.SCH")).to_contain_text("Exceeded")
    assert page.request.get(page.locator("#report").get_attribute("href")).body()[:5] == b"%PDF-"
