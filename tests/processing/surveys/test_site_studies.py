"""Studies of permanent sites: asking, waiting, cancelling, schedules and the alert."""

import threading
from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone

from demo import digitisers, district
from demo.unstable_ground import GROUNDS, add_unstable_ground
from processing.slopes import monitors
from processing.surveys import history, running, studies
from processing.surveys.models import Reading, Run, Study
from processing.surveys.reports.history_figures import history_figures
from processing.surveys.tasks import SCHEDULE
from stations.models import DataRequest
from stations.networks import ensure_network
from tests.support.monitored import start_monitor
from tests.support.people import client_of, member, post
from tests.support.pipeline import NOON_S, TREMOR
from tests.support.ringing_ground import START, amplified, noise, off_deg
from tests.support.studies import API, archive_noise, csv_of, start_study, stretch, turn, work


def test_a_job_asks_for_the_rate_that_its_band_needs_and_says_what_it_waits_for(field, analyst):
    site = next(one for one in district.SITES if one.code == "XX.SCH")
    digitisers.write(field.folder / "recordings", site, [], int(NOON_S) - 5, int(NOON_S) + 65)
    field.sync(["XX.SCH"])
    given = stretch(60) | {"stations": ["SCH"]}
    low = start_study(analyst, **given, polarization={"bands_hz": [[2, 20]]})
    work()
    assert analyst.get(low).json()["state"] == "done"
    assert not DataRequest.objects.exists()

    run = start_study(analyst, **given, polarization={})
    turn()
    turn()
    found = analyst.get(run).json()
    assert (found["state"], found["remark"]) == ("waiting", "Waiting for 80 Hz data from XX.SCH.")
    assert [one.rate_hz for one in DataRequest.objects.all()] == [80]
    field.sync(["XX.SCH"])
    field.sync(["XX.SCH"])
    work()
    assert [row["high_hz"] for row in csv_of(analyst, run + "tables/bands.csv")] == [10, 30]


@pytest.fixture
def waiting(analyst, site):
    site.last_contact_at = timezone.now()
    site.save()
    archive_noise(site, amplified(noise(60), 130))
    run = start_study(analyst, **stretch(120), stations=[site.code], polarization={})
    turn()
    assert DataRequest.objects.filter(state="open").exists()
    return run


def test_cancelling_withdraws_what_was_asked(analyst, waiting):
    assert post(analyst, waiting + "cancel/").json()["state"] == "cancelled"
    work()
    assert not DataRequest.objects.exists()
    assert analyst.get(waiting + "tables/bands/").json()["count"] == 0


def monitor_of(site):
    """It needs the same 80 Hz as the run, of the site's vertical, and has asked for its hour."""
    other = site.network.sites.exclude(pk=site.pk).first()
    settings = {"low_hz": 6, "high_hz": 30, "end": START + timedelta(hours=1)}
    return start_monitor(site.network, START.timestamp(), [site.code, other.code], **settings)


def test_a_run_asks_again_for_what_a_slope_monitor_withdrew(analyst, site, waiting):
    monitors.remove(monitor_of(site))
    assert not DataRequest.objects.exists()
    turn()
    assert analyst.get(waiting).json()["remark"] == "Waiting for 80 Hz data from XX.SCH."
    assert [(one.rate_hz, len(one.channels)) for one in DataRequest.objects.all()] == [(80, 3)]


def test_cancelling_leaves_a_request_that_a_slope_monitor_may_rely_on(analyst, site, waiting):
    monitor_of(site)
    post(analyst, waiting + "cancel/")
    assert DataRequest.objects.filter(site=site, state="open").exists()


@pytest.mark.parametrize("is_told", [True, False])
def test_a_run_goes_on_without_a_site_when_told_or_in_the_end(analyst, waiting, is_told):
    if is_told:
        analyst.post(
            f"/networks/district/surveys/runs/{Run.objects.get().public_id}/", {"go-on": ""}
        )
    else:
        Run.objects.update(created_at=timezone.now() - timedelta(hours=7))
    work()
    found = analyst.get(waiting).json()
    assert found["state"] == "done"
    assert found["remark"] == "It went on without waiting for 80 Hz data from XX.SCH."


def test_a_run_shows_its_progress_and_stops_in_the_middle_of_a_step(analyst, network, monkeypatch):
    sites = list(network.sites.all()[:2])
    for site in sites:
        archive_noise(site, noise(60))
    codes = [one.code for one in sites]
    run = start_study(analyst, **stretch(60), stations=codes, polarization={})
    turn()
    turn()
    assert analyst.get(run).json()["progress"] == 0.5
    do_step = running.do_step

    def cancelled_meanwhile(task, step):
        studies.cancel(Run.objects.get())
        do_step(task, step)
        raise AssertionError("The step ran to its end")

    monkeypatch.setattr(running, "_TELL_EVERY_S", 0)
    monkeypatch.setattr(running, "do_step", cancelled_meanwhile)
    work()
    assert {row["station"] for row in csv_of(analyst, run + "tables/bands.csv")} == {codes[0]}


def test_a_run_with_no_data_fails_with_the_reason(analyst, site):
    run = start_study(analyst, **stretch(60), stations=[site.code], ratios={})
    work()
    found = analyst.get(run).json()
    assert found["state"] == "failed"
    assert "XX.SCH has no data in that time" in found["remark"]


def test_ratios_use_the_catalogues_s_waves_and_warn_of_a_near_source(field, analyst, network):
    field.record(replace(TREMOR, magnitude=1.0))
    field.settle()
    origin = network.events.catalogue().get().preferred_origin
    near, *_, far = (one.pick.site.code for one in origin.arrivals.all())
    given = stretch(3600, START - timedelta(minutes=30)) | {"stations": [near]}
    settings = {"reference": far, "signal": "events", "band_hz": [3, 30]}
    run = start_study(analyst, **given, ratios=settings)
    work()
    assert f"is too near for {near}" in " ".join(analyst.get(run).json()["notes"])
    assert csv_of(analyst, run + "tables/peaks.csv")[0]["near_events"] == 1
    rows = csv_of(analyst, run + "tables/ratios.csv")
    assert np.median([row["ratio"] for row in rows if row["component"] == "horizontal"]) > 1.5
    assert {row["signal"] for row in csv_of(analyst, run + "tables/signals.csv")} == {
        f"The event of {origin.time:%Y-%m-%d %H:%M:%S} UTC"
    }
    run = start_study(analyst, **given, ratios=settings | {"min_magnitude": 3})
    work()
    assert "no event" in analyst.get(run).json()["remark"]


def test_a_schedule_runs_each_stretch_once_when_it_has_ended(analyst, site, monkeypatch):
    now = timezone.now()
    given = stretch(600, now - timedelta(minutes=125)) | {"stations": [site.code]}
    start_study(analyst, **given, ratios={}, every_h=1)
    assert Run.objects.count() == 2
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(minutes=6))
    for _ in range(2):
        SCHEDULE.owe("", "")
        work()
    assert [(now - one.start).seconds // 60 for one in Run.objects.all()] == [5, 65, 125]
    study = Study.objects.get()
    studies.pause(study)
    monkeypatch.setattr(timezone, "now", lambda: now + timedelta(hours=5))
    studies.resume(study)
    assert study.next_start == now + timedelta(hours=5, minutes=55)


def test_an_alert_lasts_until_the_ground_rings_as_before(analyst, site, network):
    start_study(
        analyst,
        **stretch(60, timezone.now() - timedelta(hours=1)),
        stations=[site.code],
        polarization={},
        every_h=24,
    )
    work()
    run, days = Run.objects.get(), iter(range(99))

    def lasting_after(count, **values):
        usual = {"verdict": "clear", "strike_deg": 178, "directionality": 0.5, "resonance_hz": 5}
        for _ in range(count):
            where = {
                "study": run.study,
                "run": run,
                "station": site.code,
                "low_hz": 2,
                "high_hz": 10,
            }
            start = START + timedelta(days=next(days))
            Reading.objects.create(**where, start=start, noise_level=0.03, **usual | values)
            history.watch(run)
        return [one.text for one in network.alerts.filter(is_lasting=True, topic="slopes")]

    assert (
        lasting_after(8) == lasting_after(5, strike_deg=3) == lasting_after(2, strike_deg=30) == []
    )
    assert "turned from 178° to 30°" in lasting_after(2, strike_deg=30)[0]
    assert {-2, 3, 30} <= set(history_figures(run.study, site.code)[0].data[0]["y"])
    assert lasting_after(5, verdict="weak", resonance_hz=None, directionality=0.4)
    assert lasting_after(4) == []
    assert lasting_after(5, verdict="suspect", strike_deg=90, directionality=1) == []
    assert (
        "directionality has gone from 0.50 to 0.02"
        in lasting_after(4, verdict="none", directionality=0.02)[0]
    )
    history.new_baseline(run.study, timezone.now())
    assert lasting_after(1) == []


def test_the_demos_block_is_mapped_and_raises_an_alert_as_it_loosens(db):
    network = ensure_network("pit-wall")
    add_unstable_ground(network, district.Place(14, -9, -0.38), threading.Event())
    work()
    viewer = client_of(member(network, "viewer"))
    assert {one.state for one in Run.objects.all()} == {"done"}
    run = Run.objects.get(study__name="Directions on the crest")
    rows = csv_of(viewer, f"{API}study-runs/{run.public_id}/tables/bands.csv")
    for ground, row in zip(GROUNDS, rows[::2], strict=True):
        assert row["verdict"] == ("clear" if ground.gain > 1 else "none")
        assert ground.gain == 1 or off_deg(row["strike_deg"], ground.strike_deg) < 3
    alert = network.alerts.get()
    assert (alert.topic, alert.site.code) == ("slopes", "XX.PU3")
    assert "resonance has gone from" in alert.text
    assert "Resonant frequency" in viewer.get(alert.path).text
    daily = Study.objects.exclude(every=None).get()
    series = csv_of(viewer, f"{API}studies/{daily.public_id}/history.csv?station=XX.PU3")
    ends_hz = series[0]["resonance_hz"], series[-1]["resonance_hz"]
    assert ends_hz == pytest.approx((5, 5 * (1 - 9 * 0.015)), rel=0.02)
