from datetime import UTC, date, datetime, timedelta

import pytest

from processing.vibration.periods import Period, outcome_at
from processing.vibration.versions import declare_kind
from tests.support.papers import text_of
from tests.support.people import client_of, member, post
from tests.support.pipeline import do_owed_work
from tests.support.records import add_limit, add_record

DAY = datetime(2025, 3, 4, 4, tzinfo=UTC)
COMPLIED, EXCEEDED, OPEN = "complied", "exceeded", "not-determined"


def verdicts(site, sizes, **more):
    first = site.records.count()
    return [
        add_record(site, DAY + timedelta(days=n), size, **more).verdict
        for n, size in enumerate(sizes, first)
    ]


@pytest.mark.parametrize(
    ("quantity", "outcomes"),
    [
        ("vector", [EXCEEDED, EXCEEDED]),
        ("component", [COMPLIED, EXCEEDED]),
        ("horizontal", [COMPLIED, EXCEEDED]),
        ("vertical", [COMPLIED, COMPLIED]),
    ],
)
def test_a_flat_limit_bears_on_its_own_quantity(site, quantity, outcomes):
    add_limit(site, level_mm_s=5, quantity=quantity)
    assert verdicts(site, [5, 5.001], ppv_vector_mm_s=5.001) == outcomes
    assert verdicts(site, [5]) == [COMPLIED]


@pytest.mark.parametrize(
    ("preset", "points"),
    [
        ("din-4150", {1: 5, 10: 5, 30: 10, 50: 15, 75: 17.5, 150: 20}),
        ("bs-7385", {2: 7.5, 4: 15, 15: 20, 40: 50, 90: 50}),
        ("usbm-drywall", {1: 4.775, 4: 19, 15: 19, 25: 31.6, 40: 50.8}),
        ("usbm-plaster", {2: 9.55, 3: 12.7, 10: 12.7, 25: 31.6, 60: 50.8}),
    ],
)
def test_each_curve_on_both_sides(site, preset, points):
    assert not add_limit(site, preset).is_checked
    for hz, mm_s in points.items():
        assert verdicts(site, [0.99 * mm_s, 1.01 * mm_s], hz=hz) == [COMPLIED, EXCEEDED], hz


@pytest.mark.parametrize(
    "text", ["2,66\t12,7\r\n40\t50,8\r\n", "2,66;12,7\n;\n40;50,8", '"2.66","12.7",\n40 50.8']
)
def test_a_curve_can_be_pasted_from_a_spreadsheet(site, text):
    assert add_limit(site, "usbm-plaster", curve=text).curve == [[2.66, 12.7], [40, 50.8]]


def test_only_a_whole_measurement_of_a_wide_band_complies(site):
    add_limit(site, level_mm_s=5)
    for doubt in ({"standing": "provisional"}, {"standing": "lower-bound"}, {"high_hz": 20}):
        assert verdicts(site, [1, 6], **doubt) == [OPEN, EXCEEDED]
    assert verdicts(site, [None]) == [OPEN]


def test_nine_of_any_ten_and_its_ceiling(site):
    add_limit(site, "nine-of-ten")
    found = verdicts(site, [6, *[1] * 9, 6, *[1] * 8, 6, *[1] * 9, 10, *[1] * 9, 10.01])
    assert [n for n, verdict in enumerate(found) if verdict != COMPLIED] == [19, 39]
    assert verdicts(site, [*[1] * 9, None, 6])[-1] == OPEN


def test_95_percent_in_a_year_counts_only_blasts_and_follows_a_late_record(site, network):
    add_limit(site, "anzec", least_monitored_percent=1)
    verdicts(site, [1] * 18)
    verdicts(site, [1] * 3, kind="unknown")
    assert verdicts(site, [6], kind="mining-induced") == [None]
    over = add_record(site, DAY + timedelta(days=40), 6)
    assert over.verdict == EXCEEDED
    add_record(site, DAY + timedelta(days=30), 5)
    over.refresh_from_db()
    assert (over.verdict, over.version) == (COMPLIED, 2)
    # A year on, the quiet blasts have aged out and the one that was over has not.
    add_record(site, DAY + timedelta(days=380), 1)
    [found] = outcome_at(site, Period(network, date(2026, 3, 1), date(2026, 3, 31))).limits
    assert found.verdict == EXCEEDED


def test_a_share_of_a_year_is_not_judged_broken_before_the_year_is_out(site):
    add_limit(site, "anzec", first_day="2025-01-01")
    assert verdicts(site, [6, 11]) == [OPEN, EXCEEDED]


def test_days_and_hours_follow_the_clock_across_a_new_limit_and_daylight_saving(site, network):
    network.time_zone = "Australia/Sydney"
    network.save()
    add_limit(site, level_mm_s=10, last_day="2025-04-04")
    add_limit(site, level_mm_s=5, first_day="2025-04-05", hours="18:00-07:00")
    expected = {
        "2025-04-04T23:59:59+11": COMPLIED,
        "2025-04-05T00:00+11": EXCEEDED,
        "2025-04-05T06:59+11": EXCEEDED,
        "2025-04-05T07:00+11": None,
        "2025-04-06T07:30+11": EXCEEDED,  # The clocks went back at 3, so it is 06:30.
        "2025-04-06T07:00+10": None,
    }
    assert {t: add_record(site, datetime.fromisoformat(t), 7).verdict for t in expected} == expected
    assert Period(network, date(2025, 4, 6), date(2025, 4, 6)).span.length_ns == 25 * 3600e9


def test_pages_and_reports_hide_no_missing_record_and_round_no_exceedance_away(site, network):
    network.time_zone = "Australia/Sydney"
    network.save()
    add_limit(site, level_mm_s=5, name="$x^{$")
    add_limit(site, "din-4150")
    add_record(site, datetime.fromisoformat("2025-04-06T02:30+10"), 5.004, frequency_hz=20)
    add_record(site, datetime.fromisoformat("2025-04-07T12:00+10"), None)
    viewer, days = client_of(member(network, "viewer")), "?first_day=2025-04-01&last_day=2025-04-30"
    report = text_of(viewer.get("/api/v1/networks/district/compliance-report/" + days).content)
    for words in ("2 ≥ 5", "exceeded, 5.004 against 5 mm/s", "02:30:00 +1000"):
        assert words in report
    assert "≥ 5.00" in viewer.get("/networks/district/ground-motion/compliance/" + days).text
    assert '"name": "Missing"' in viewer.get("/networks/district/ground-motion/").text


def test_an_unknown_cause_waits_for_an_analyst_and_a_changed_limit_makes_a_version(site, network):
    limit, manager = add_limit(site, level_mm_s=5, kinds=["blast"]), member(network, "manager")
    record = add_record(site, DAY, 7, kind="unknown")
    assert record.verdict == OPEN
    assert declare_kind(record, "other", "A roller", manager).verdict is None
    assert declare_kind(record, "blast", "Not logged", manager).verdict == EXCEEDED
    client, url = client_of(manager), f"/api/v1/networks/district/limits/{limit.pk}/"
    assert client.patch(url, {"level_mm_s": 8}, content_type="application/json").status_code == 200
    do_owed_work("batch")
    versions = client.get(f"/api/v1/ground-motion/{record.public_id}/versions/").json()
    assert [one["record"]["verdict"] for one in versions] == [OPEN, None, EXCEEDED, COMPLIED]
    assert versions[-1]["reason"] == "The site's limits were changed."


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({}, "a level or a curve"),
        ({"curve": [[10, 5], [5, 9]], "quantity": "component"}, "must rise"),
        ({"curve": "10, 5\n50, 12,7", "quantity": "component"}, "“50, 12,7” is not a point"),
        ({"curve": [[1, 5], [5, 9]]}, "no one frequency"),
        ({"level_mm_s": 5, "share_percent": 95}, "either months or a count"),
        ({"level_mm_s": 5, "hours": "night"}, "Write hours as"),
        ({"level_mm_s": 5, "site": "XX.NO"}, "valid choice"),
    ],
)
def test_a_limit_that_makes_no_sense_is_refused(network, given, cause):
    whole = {"site": "XX.SCH", "name": "A", "first_day": "2025-01-01"} | given
    reply = post(
        client_of(member(network, "manager")), "/api/v1/networks/district/limits/", **whole
    )
    assert cause in reply.json()["detail"]
