from datetime import timedelta

import numpy as np
import pytest
from django.db import connection
from django.db.models import F
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from demo.district import MINES
from processing.events.models import Magnitude
from stations.models import Alert, Overview, Topic
from tests.support.mine_catalogue import add_mine_catalogue, mark_as_received, omori_hours
from tests.support.rated_events import add_bulk

API, PAGES = "/api/v1/networks/district/", "/networks/district/"
HOUR, DAY = timedelta(hours=1), timedelta(days=1)
HERE, FAR = MINES


@pytest.fixture
def now():
    return timezone.now()


def add(network, times, magnitude=0.5, place=HERE, **fields):
    row = [place.latitude, place.longitude, place.depth_km, magnitude]
    events = add_bulk(network, times, np.array([row] * len(times)))
    if "imported_from" in fields:
        fields["imported_id"] = F("public_id")
    network.events.filter(pk__in=[one.pk for one in events]).update(**{"type": "unknown"} | fields)
    return events


def weeks_of(network, now, counts, unwatched_days=9):
    """Newest first. An event before them all shows that the catalogue had begun."""
    add(network, [now - 7 * DAY * len(counts) - HOUR])
    mark_as_received(network, (now - 7 * DAY * len(counts), now - unwatched_days * DAY))
    for back, count in enumerate(counts):
        add(network, [now - 7 * DAY * back - (n + 1) * HOUR for n in range(count)])


@pytest.mark.parametrize(
    ("count", "rate"), [(7, "higher"), (6, "usual"), (2, "usual"), (1, "lower")]
)
def test_a_week_is_unusual_only_outside_the_range_of_those_before(
    network, analyst, now, count, rate
):
    weeks_of(network, now, [count, 2, 6, 3, 4], unwatched_days=0)
    add(network, [now - n * HOUR for n in range(1, 9)], type="blast")
    add(network, [now - HOUR], magnitude=3, state="rejected")
    found = analyst.get(f"{API}lately/").json()
    assert (found["rate"], found["event_count"], found["blast_count"]) == (rate, count, 8)
    assert found["earlier_counts"] == [2, 6, 3, 4]


def test_a_young_catalogue_does_not_call_a_week_usual(network, analyst, now):
    weeks_of(network, now, [3, 3, 3])
    assert analyst.get(f"{API}lately/").json()["rate"] is None
    assert "Too early to say" in analyst.get(PAGES).text


def test_weeks_that_were_not_recorded_are_not_taken_for_quiet_ones(network, analyst, now):
    add(network, [now - 400 * DAY, now - 300 * DAY], imported_from="Old system")
    assert "too little was recorded" in analyst.get(PAGES).text
    add(network, [now - DAY, now - 200 * DAY])
    found = analyst.get(f"{API}lately/").json()
    assert (found["rate"], found["earlier_counts"]) == (None, [])
    mark_as_received(network, (now - 35 * DAY, now))
    found = analyst.get(f"{API}lately/").json()
    assert (found["rate"], found["earlier_counts"]) == ("higher", [0] * 4)


def test_a_week_is_not_ranked_among_another_systems_weeks(network, analyst, now):
    add(network, [now - 8 * DAY - n * 12 * HOUR for n in range(120)], imported_from="In-mine")
    mark_as_received(network, (now - 8 * DAY, now))
    add(network, [now - DAY])
    found = analyst.get(f"{API}lately/").json()
    assert (found["rate"], found["earlier_counts"]) == (None, [])
    assert "catalogue is not compared" in analyst.get(PAGES).text


def test_an_imported_week_is_ranked_in_its_own_catalogue_as_far_as_that_was_kept(
    network, analyst, now
):
    busy = [now - (n + 1) * HOUR for n in range(40)]
    add(network, [*busy, now - 5 * 365 * DAY], imported_from="In-mine")
    assert analyst.get(f"{API}lately/").json()["earlier_counts"] == []
    add(network, [now - 7.5 * DAY - n * DAY for n in range(29)], imported_from="In-mine")
    add(network, [now - 10 * DAY])
    found = analyst.get(f"{API}lately/").json()
    assert (found["rate"], found["earlier_counts"]) == ("higher", [7] * 4)


def test_sizes_of_different_types_are_not_compared(network, analyst, now):
    weeks_of(network, now, [2, 2, 2, 2, 2], unwatched_days=0)
    Magnitude.objects.update(type="Mw")
    assert "An event of Mw 0.5 or more came in 4 of those weeks" in analyst.get(PAGES).text
    add(network, [now - DAY], magnitude=1)
    assert "or more came in" not in analyst.get(PAGES).text
    assert analyst.get(f"{API}lately/").json()["as_large_count"] is None


def test_the_weeks_largest_is_on_the_map_however_many_came_after(network, analyst, now):
    [largest] = add(network, [now - 3 * DAY], magnitude=2.9)
    add(network, [now - (n + 1) * HOUR / 10 for n in range(200)])
    marks = analyst.get(PAGES).context["marks"]["events"]
    assert sum(largest.public_id in str(one) for one in marks) == 1


def test_weeks_that_were_barely_recorded_do_not_make_this_one_look_busy(network, analyst, now):
    add(network, [now - 7 * DAY * back - HOUR for back in (0, 0, 0, 1, 2, 3, 4, 5)])
    found = analyst.get(f"{API}lately/").json()
    assert (found["rate"], found["earlier_counts"]) == (None, [])


def test_a_week_with_a_long_outage_is_not_tagged_as_quiet(network, analyst, now):
    weeks_of(network, now, [1, 5, 5, 5, 5])
    mark_as_received(network, (now - 2 * DAY, now))
    assert "Quieter than usual" not in analyst.get(PAGES).text
    assert analyst.get(f"{API}lately/").json()["rate"] is None
    Overview.objects.filter(day__gt=now - 3 * DAY).delete()
    mark_as_received(network, (now - 8 * DAY, now))
    assert "Quieter than usual" in analyst.get(PAGES).text


def test_the_overview_names_the_largest_and_what_could_be_larger(network, analyst, now):
    weeks_of(network, now, [2, 2, 2, 2, 2])
    [largest] = add(network, [now - DAY], magnitude=1.8)
    add(network, [now - 10 * DAY], magnitude=2.5)
    add(network, [now - DAY], magnitude=2.9, type="blast")
    [doubtful] = add(network, [now - DAY], magnitude=2.2, suggested_type="blast")
    add(network, [now - DAY], preferred_magnitude=None)
    mark_as_received(network, (now - 8 * DAY, now - 30 * HOUR), (now - 10 * HOUR, now + HOUR))
    found = analyst.get(f"{API}lately/").json()
    assert found["largest"]["id"] == largest.public_id
    assert found["larger_blast"]["id"] == doubtful.public_id
    assert (found["as_large_count"], found["unsized_count"], found["unwatched_hours"]) == (1, 1, 20)
    text = analyst.get(PAGES).text
    for said in (
        "An event of ML 1.8 or more came in 1 of those weeks",
        "looks like a blast",
        "1 of them has no magnitude",
        "20 of these 168 hours",
    ):
        assert said in text


def test_faults_are_on_the_overview_for_members_alone(network, analyst, client, now):
    network.sites.exclude(code="XX.HOS").update(last_contact_at=now, last_data_at=now)
    assert "Needs attention" in analyst.get(PAGES).text
    network.sites.filter(code="XX.HOS").update(is_retired=True)
    assert "No faults" in analyst.get(PAGES).text
    Alert.objects.create(
        network=network, topic=Topic.HEALTH, key="k", is_lasting=True, title="XX.SCH is flat"
    )
    text = analyst.get(PAGES).text
    assert "Needs attention" in text
    assert "XX.SCH is flat" in text
    network.is_public = True
    network.save()
    public = client.get(PAGES).text
    assert "The last 7 days" in public
    assert "XX.SCH is flat" not in public
    assert "No faults" not in public


@pytest.fixture
def fired(network, now):
    """An event every two hours for twelve days, and after a blast 200 more that die away."""
    at = now - 3 * DAY
    add(network, [at - (2 * n + 1) * HOUR for n in range(120)])
    [blast] = add(network, [at], type="blast")
    hours = np.r_[omori_hours(np.random.default_rng(2), 200, 0.1, 1.2, 48), np.arange(1, 48, 2)]
    add(network, [at + timedelta(hours=one) for one in hours])
    add(network, [at + n * HOUR for n in range(1, 40)], place=FAR)
    return blast, hours[hours > 1 / 60]


def test_the_rate_after_a_blast_is_set_against_the_usual_rate_nearby(network, analyst, now, fired):
    blast, hours = fired
    mark_as_received(network, (now - 20 * DAY, now))
    found = analyst.get(f"{API}aftermath/?event={blast.public_id}").json()
    assert found["count"] == sum(step["count"] for step in found["steps"]) == len(hours)
    assert found["usual_per_hour"]["value"] == pytest.approx(0.5, rel=0.02)
    assert found["omori"]["p"]["low"] < 1.2 < found["omori"]["p"]["high"] < 1.6
    assert found["notes"] == []
    page = analyst.get(f"{PAGES}aftermath/?event={blast.public_id}").text
    assert "says nothing of whether a place is safe" in page
    place = {"latitude": HERE.latitude, "longitude": HERE.longitude, "elevation_m": 0}
    logged = network.blasts.create(time=blast.time, **place)
    by_log = analyst.get(f"{API}aftermath/?blast={logged.public_id}").json()
    assert by_log["steps"] == found["steps"]


def test_hours_without_data_have_no_rate_and_never_look_quiet(network, analyst, now, fired):
    blast, hours = fired
    mark_as_received(network, (now - 20 * DAY, blast.time + 12 * HOUR))
    found = analyst.get(f"{API}aftermath/?event={blast.public_id}").json()
    assert found["count"] == sum(hours < 12)
    assert {step["rate_per_hour"] for step in found["steps"] if step["start_hours"] >= 12} == {None}
    assert "2,160 min" in found["notes"][0]


def test_tremors_that_look_like_blasts_are_counted_and_the_largest_is_named(network, analyst, now):
    at = now - 3 * DAY
    [blast] = add(network, [at], magnitude=2, suggested_type="blast")
    add(network, [at + n * HOUR / 30 for n in range(1, 5)], suggested_type="blast")
    add(network, [at + HOUR], magnitude=2.5, type="blast")
    add(network, [at + HOUR], magnitude=3, place=FAR)
    [largest] = add(network, [at + HOUR / 120], magnitude=1.7)
    mark_as_received(network, (now - 4 * DAY, now))
    found = analyst.get(f"{API}aftermath/?event={blast.public_id}").json()
    assert (found["count"], found["largest"]["id"]) == (4, largest.public_id)
    assert "Counted: 4 that may be blasts" in " ".join(found["notes"])
    assert largest.public_id in analyst.get(f"{PAGES}aftermath/?event={blast.public_id}").text


def test_the_end_of_an_imported_catalogue_does_not_look_quiet(network, analyst, now):
    at = now - 100 * DAY
    _, cause, _ = add(network, [at - 5 * DAY, at, at + 5 * HOUR], imported_from="Old system")
    found = analyst.get(f"{API}aftermath/?event={cause.public_id}").json()
    assert (found["count"], round(found["watched_hours"])) == (1, 5)
    assert found["steps"][-1]["rate_per_hour"] is None


def test_minutes_of_live_data_do_not_displace_an_imported_sequence(network, analyst, now):
    at = now - 40 * DAY
    _, cause, *_ = add(network, [at + n * DAY for n in (-5, 0, 0.1, 0.2, 8)], imported_from="Old")
    [live] = add(network, [at + 25 * DAY])
    mark_as_received(network, (live.time - HOUR / 20, live.time + HOUR / 20))
    found = analyst.get(f"{API}aftermath/?event={cause.public_id}&hours=720").json()
    assert (found["count"], found["steps"][-1]["rate_per_hour"]) == (3, None)
    assert (
        "in 168 h watched"
        in analyst.get(f"{PAGES}aftermath/?event={cause.public_id}&hours=168").text
    )
    found = analyst.get(f"{API}aftermath/?event={live.public_id}").json()
    assert found["usual_per_hour"] is None


def test_a_keener_catalogue_before_a_blast_does_not_raise_the_usual_rate(
    network, analyst, now, fired
):
    blast, hours = fired
    mark_as_received(network, (now - 20 * DAY, now))
    keener = [blast.time + (n - 300) * HOUR / 10 for n in range(306) if n != 300]
    add(network, keener, magnitude=-2, imported_from="In-mine")
    found = analyst.get(f"{API}aftermath/?event={blast.public_id}").json()
    assert found["usual_per_hour"]["value"] == pytest.approx(0.5, rel=0.02)
    assert found["count"] == len(hours)
    assert found["notes"] == ["Not counted: 5 nearby in another system's catalogue."]


def test_the_catalogue_that_saw_most_of_a_sequence_is_the_one_counted(network, analyst, now):
    at = now - 3 * DAY
    [blast] = add(network, [at], type="blast")
    mark_as_received(network, (now - 20 * DAY, now))
    add(network, [at + (n + 0.5) * HOUR for n in range(-48, 50)], imported_from="In-mine")
    found = analyst.get(f"{API}aftermath/?event={blast.public_id}").json()
    assert (found["count"], round(found["usual_per_hour"]["value"], 1)) == (48, 1)
    assert "were imported" in found["notes"][0]


def test_a_step_that_was_barely_watched_has_no_rate(network, analyst, now, fired):
    mark_as_received(network, (now - 20 * DAY, fired[0].time + 37 * HOUR))
    last = analyst.get(f"{API}aftermath/?event={fired[0].public_id}").json()["steps"][-1]
    assert (round(last["watched_hours"]), last["rate_per_hour"]) == (1, None)


def test_with_no_data_at_all_the_page_gives_no_count(analyst, fired):
    page = analyst.get(f"{PAGES}aftermath/?event={fired[0].public_id}").text
    assert "<b>Not known</b>how many events followed" in page


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ("", "either an event or a blast"),
        ("event=ID&blast=1", "either an event or a blast"),
        ("event=ID&hours=nan", "hours"),
        ("event=ID&min_magnitude=nan", "min_magnitude"),
        ("event=ID&radius_km=0", "radius_km"),
        ("event=ID&radius=3", "radius"),
        ("event=ID", "too soon"),
    ],
)
def test_an_aftermath_that_cannot_be_counted_says_why(network, analyst, now, query, cause):
    [event] = add(network, [now])
    answer = analyst.get(f"{API}aftermath/?{query.replace('ID', event.public_id)}")
    assert answer.status_code == 400
    assert cause in answer.text


def test_frequency_and_magnitude_are_counted_on_one_scale_and_name_it(network, analyst, now):
    def counted():
        found = analyst.get("/api/v1/events/completeness/?network=district").json()
        return found["magnitude_type"], found["event_count"], found["other_types_left_out"]

    add(network, [now - DAY] * 5)
    Magnitude.objects.update(type="Mw")
    Magnitude.objects.filter(pk=Magnitude.objects.first().pk).update(type="")
    assert counted() == ("Mw", 4, 1)
    add(network, [now - DAY] * 2)
    assert counted() == ("ML", 2, 5)


def test_the_number_of_queries_does_not_grow_with_the_events(network, analyst):
    def queries():
        oldest = network.events.last().public_id
        pages = ["", "explore/", "explore/events", "events/", f"aftermath/?event={oldest}"]
        lists = ["", "export/?network=district&format=csv"]
        urls = [*(PAGES + one for one in pages), *(f"/api/v1/events/{one}" for one in lists)]
        counts = {}
        for url in urls:
            analyst.get(url).getvalue()  # Django probes the database once, on first use.
            with CaptureQueriesContext(connection) as made:
                answer = analyst.get(url)
                assert answer.status_code == 200
                assert answer.getvalue()
            counts[url.split("?")[0]] = len(made)
        return counts

    add_mine_catalogue(network, 20, days=3)
    few = queries()
    add_mine_catalogue(network, 600, days=3)
    assert queries() == few
