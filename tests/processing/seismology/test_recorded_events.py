"""From the real recordings' counts to events, against their owners' catalogues."""

from functools import cache

import numpy as np
import pytest

from processing.seismology.geometry import Position, epicentral_km
from processing.seismology.ground_motion import measure
from processing.seismology.recording import to_ns
from tests.support.detection import detect, magnitude_of, travel_times_of
from tests.support.recorded_events import recordings_of, table, time_ns

CORINTH = ["crl20100118", "crl20100120"]
LUMINEOS = ["lg20160924", "lg20170515", "lg20200708", "lg20211209"]
EVENTS = {
    **{event: ("corinth", event) for event in CORINTH},
    **{event: ("lumineos", event) for event in LUMINEOS},
    "uh20100527": ("unterhaching", "continuous"),
}


@cache
def detected(event):
    data_set, file = EVENTS[event]
    return detect(recordings_of(data_set, file), travel_times_of(data_set))


def solutions(event):
    return [solution for _, solution in detected(event) if solution.location]


def catalogued(event):
    (row,) = table(EVENTS[event][0], "events", event)
    return time_ns(row["time"]), Position(float(row["latitude"]), float(row["longitude"]), 0)


def the_solution(event):
    origin_ns = catalogued(event)[0]
    (solution,) = [s for s in solutions(event) if abs(s.location.time_ns - origin_ns) < 5e9]
    return solution


def magnitude(event, location, next_location=None):
    recordings = recordings_of(*EVENTS[event])
    return magnitude_of(location, next_location, recordings, travel_times_of(EVENTS[event][0]))


@pytest.mark.parametrize("event", EVENTS)
def test_each_catalogued_event_is_found_once_and_near_its_origin(event):
    origin_ns, epicentre = catalogued(event)
    location = the_solution(event).location
    assert abs(location.time_ns - origin_ns) < 1.5e9
    assert epicentral_km(location.position, epicentre) < 1.5


@pytest.mark.parametrize(("event", "expected"), [("crl20100118", 2.7), ("crl20100120", 2.85)])
def test_corinth_magnitudes_are_right_without_its_faulty_site(event, expected):
    result = magnitude(event, the_solution(event).location)
    assert result.value == pytest.approx(expected, abs=0.3)
    assert [site.site for site in result.sites if not site.used] == ["LAKA"]


def test_the_foreshock_is_its_own_event_with_its_own_size():
    foreshock, main = (solution.location for solution in solutions("crl20100118")[:2])
    assert abs(foreshock.time_ns - time_ns("2010-01-18T17:03:59.45")) < 1.5e9
    # Its owners call it poorly located: it need only be nearer to their place than the main shock.
    listed = Position(38.4808, 21.9417, 0)
    assert epicentral_km(foreshock.position, listed) < epicentral_km(main.position, listed) - 2
    assert magnitude("crl20100118", foreshock, main).value < 2.7 - 0.5


def test_unterhaching_has_its_two_clear_events_a_weak_one_and_no_false_one():
    listed = {time_ns(r["first_arrival"]): r["class"] for r in table("unterhaching", "detections")}
    firsts_ns = [candidate.triggers[0].time_ns for candidate, _ in detected("uh20100527")]
    classes = [
        next((c for t, c in listed.items() if abs(t - ns) < 0.5e9), None) for ns in firsts_ns
    ]
    assert classes.count("clear") == 2
    assert "weak" in classes
    assert None not in classes


@pytest.mark.parametrize(
    ("events", "phase", "within_s", "share"),
    [(CORINTH + LUMINEOS, "P", 0.1, 0.75), (CORINTH, "S", 0.3, 0.7)],
)
def test_picks_agree_with_the_analysts(events, phase, within_s, share):
    agree = []
    for event in events:
        ours = {o.site: o.time_ns for o in the_solution(event).onsets if o.phase == phase}
        agree += [
            abs(ours.get(row["station"], 0) - time_ns(row["time"])) <= to_ns(within_s)
            for row in table(EVENTS[event][0], "picks", event)
            if row["phase"] == phase
        ]
    assert np.mean(agree) >= share


@cache
def motions(event):
    """Each site's motion over the reference's window, with the reference's row."""
    data_set, file = EVENTS[event]
    recordings = recordings_of(data_set, "uh1_200hz" if data_set == "unterhaching" else file)
    rows = {row["station"]: row for row in table(data_set, "groundmotion", event)}
    origin_ns = catalogued(event)[0]
    return [(measure(r, origin_ns, origin_ns + to_ns(20)), rows[r.site]) for r in recordings]


def sites_with(event, fault):
    return {
        (motion.site, peak.direction)
        for motion, _ in motions(event)
        for peak in motion.components
        if peak.fault == fault
    }


@pytest.mark.parametrize("event", EVENTS)
def test_peak_velocities_match_the_reference_where_they_stand_clear_of_noise(event):
    unfit = {site for fault in ("clipped", "copy") for site, _ in sites_with(event, fault)}
    ratios = [
        motion.ppv_vector_mm_s / float(row["ppv_vector_mm_s"])
        for motion, row in motions(event)
        if float(row["ppv_vector_mm_s"]) > 10 * float(row["ppv_noise_mm_s"])
        and motion.site not in unfit
    ]
    assert 0.9 <= min(ratios) <= max(ratios) <= 1.2


def test_the_known_faulty_channels_are_found_and_no_others():
    dead = {("KOU", "Z"), ("KOU", "N"), ("DIM", "N"), ("AGE", "N")}
    assert sites_with("crl20100118", "dead") == dead
    assert sites_with("crl20100120", "dead") == dead | {("LAKA", "N"), ("LAKA", "E")}
    assert sites_with("crl20100118", "copy") == {("LAKA", "N"), ("LAKA", "E")}
    clipped = {site for event in EVENTS for site, _ in sites_with(event, "clipped")}
    assert clipped == {"GROD", "MOSK2", "TRN2"}
    assert not any(sites_with(event, "dead") for event in LUMINEOS)
