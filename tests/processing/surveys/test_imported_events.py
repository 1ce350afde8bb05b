"""Ratios from the S waves of events that came from another catalogue."""

from datetime import timedelta

import pytest
from django.core.management import call_command
from django.utils import timezone

from processing.surveys import event_cues
from stations.models import DataRequest
from tests.support.people import post
from tests.support.ringing_ground import (
    RATE_HZ,
    START,
    START_NS,
    amplified,
    noise,
    off_deg,
    records,
)
from tests.support.studies import (
    API,
    SURVEY_TABLE,
    archive_noise,
    csv_of,
    put,
    start_study,
    stretch,
    turn,
    work,
)

# 30 km north of the survey, so that S comes about 9 s after the origin
NEAR = "-30.48,121.47"


@pytest.fixture
def bring(network, tmp_path):
    def importing(*events):
        """Each is its seconds after the start, its epicentre, its depth and its magnitude."""
        lines = (
            f"{(START + timedelta(seconds=after_s)).isoformat()},{place},{depth_km},{magnitude}\n"
            for after_s, place, depth_km, magnitude in events
        )
        path = tmp_path / f"catalogue{network.events.count()}.csv"
        path.write_text("time,latitude,longitude,depth_km,ML\n" + "".join(lines))
        call_command("import", "events", path, "--network", network.slug, "--add-lookalikes")

    return importing


@pytest.fixture
def survey(analyst):
    """Each station has noise of its own, and the same wave, which A's ground amplifies."""
    wave = 100 * noise(120, seed=9)
    wave[:, : round(67 * RATE_HZ)] = wave[:, round(80 * RATE_HZ) :] = 0
    survey = post(analyst, API + "surveys/", network="district", name="A day").json()["id"]
    for n, (name, gain) in enumerate({"REF": 1, "A": 5}.items()):
        data = records(name, noise(120, n) + amplified(wave, 130, gain, quality=2))
        put(analyst, f"{API}surveys/{survey}/files/{name}", data)
    put(analyst, f"{API}surveys/{survey}/stations/s.csv", SURVEY_TABLE)
    work()
    return survey


def ratios_of(analyst, survey):
    given = stretch(7200, START - timedelta(hours=1))
    run = start_study(
        analyst, survey=survey, **given, ratios={"reference": "REF", "signal": "events"}
    )
    work()
    return run


@pytest.mark.parametrize("depth_km", [5, ""])
def test_an_imported_event_gives_the_amplification(analyst, survey, bring, depth_km):
    bring((60, NEAR, depth_km, 2))
    (peak,) = csv_of(analyst, ratios_of(analyst, survey) + "tables/peaks.csv")
    assert peak["ratio"] == pytest.approx(5, rel=0.15)
    assert off_deg(peak["azimuth_deg"], 130) < 5


def test_far_unrecorded_and_repeated_events_take_no_place(analyst, survey, bring, monkeypatch):
    monkeypatch.setattr(event_cues, "MOST_WINDOWS", 2)
    bring((-600, NEAR, 5, 4), (600, NEAR, 5, 4), (10, "38,142", 20, 8), (60, NEAR, 5, 2))
    bring((60.5, NEAR, 5, 1.9))
    run = ratios_of(analyst, survey)
    signals = {row["signal"] for row in csv_of(analyst, run + "tables/signals.csv")}
    assert signals == {"The event of 2025-03-04 12:01:00 UTC"}
    assert csv_of(analyst, run + "tables/peaks.csv")[0]["windows"] == 1
    assert not any("left out:" in note for note in analyst.get(run).json()["notes"])


def test_h_over_v_takes_events_that_the_first_station_missed(analyst, survey, bring):
    put(analyst, f"{API}surveys/{survey}/files/B", records("B", noise(10)))
    work()
    bring((60, NEAR, 5, 2))
    run = start_study(analyst, survey=survey, stations=["B", "REF"], ratios={"signal": "events"})
    work()
    assert [row["station"] for row in csv_of(analyst, run + "tables/peaks.csv")] == ["REF"]


def test_a_site_is_asked_for_an_imported_events_window_alone(analyst, site, bring):
    site.last_contact_at = timezone.now()
    site.save()
    archive_noise(site, noise(60))
    bring((55, f"{site.latitude + 0.27},{site.longitude}", 5, 2))
    settings = {"signal": "events", "band_hz": [2, 30]}
    run = start_study(analyst, **stretch(86_400), stations=[site.code], ratios=settings)
    turn()
    assert analyst.get(run).json()["remark"] == "Waiting for 80 Hz data from XX.SCH."
    assert 68 < (DataRequest.objects.get().end_ns - START_NS) / 1e9 < 80
    post(analyst, run + "cancel/")
    assert not DataRequest.objects.exists()
