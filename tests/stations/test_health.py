import time
from datetime import timedelta

import numpy as np
import pytest
from django.utils import timezone
from obspy.signal.spectral_estimation import get_nhnm, get_nlnm

from demo import digitisers, simulator
from demo.district import SITES
from rsn.clock import DAY_NS, SECOND_NS, from_ns
from rsn.ledger.models import Work
from rsn.ledger.tasks import perform_now
from rsn_agent.protocol import Status
from rsn_agent.segments import Segment
from stations.health import noise
from stations.health.completeness import completeness
from stations.health.watching import watch
from stations.models import Epoch, Examination, Site
from stations.tasks import EXAMINE
from tests.support.people import client_of, member
from tests.support.pipeline import NOON_S, do_owed_work
from tests.support.uploads import records, send

SCHOOL = next(site for site in SITES if site.station == "SCH")
MORNING_NS = time.time_ns() // SECOND_NS * SECOND_NS - DAY_NS // 4
RANDOM = np.random.default_rng(0)


def examine(site):
    EXAMINE.owe(site.pk, "")
    perform_now(Work.objects.filter(job=EXAMINE.name))
    assert not Work.objects.filter(job=EXAMINE.name).values_list("error")


def lasting(site):
    site.refresh_from_db()
    watch(site)
    return sorted(site.alerts.filter(is_lasting=True).values_list("title", flat=True))


def recently(start_s, samples):
    return Segment(MORNING_NS + start_s * SECOND_NS, 50.0, samples)


def hiss(size):
    return RANDOM.normal(0, size, 3000).astype(np.int32)


def test_petersons_models_are_those_that_obspy_ships():
    for ours, (periods_s, theirs) in zip(
        noise.peterson_db(), (get_nlnm(), get_nhnm()), strict=True
    ):
        known = noise.FREQUENCIES_HZ <= 10
        wanted = np.interp(-np.log(noise.FREQUENCIES_HZ), np.log(periods_s[::-1]), theirs[::-1])
        assert ours[known] == pytest.approx(wanted[known], abs=0.3)
        assert np.isnan(ours[~known]).all()


def test_the_spectrum_of_simulated_ground_noise_has_its_known_level(field, site):
    digitisers.write(field.folder / "recordings", SCHOOL, [], int(NOON_S), int(NOON_S) + 300)
    field.sync([site.code])
    examine(site)
    white = SCHOOL.noise_m_s**2 / (SCHOOL.rate_hz / 2)
    truth_db = 10 * np.log10(white * (2 * np.pi * noise.FREQUENCIES_HZ) ** 2)
    band = (noise.FREQUENCIES_HZ > 2) & (noise.FREQUENCIES_HZ < 18)
    levels = noise.noise_levels(site)
    assert len(levels) == len(simulator.ORIENTATIONS)
    for one in levels:
        assert one.percentiles_db[1][band] == pytest.approx(truth_db[band], abs=1.5)
    assert not Examination.objects.exclude(fault="").exists()


@pytest.mark.parametrize(
    ("east", "fault"),
    [
        (lambda: np.full(3000, 812, np.int32), "dead"),
        (lambda: None, "dead"),
        (lambda: hiss(9000), "noisy"),
        (lambda: hiss(4e6).clip(-(2**23), 2**23 - 1), "clipped"),
    ],
)
def test_a_channels_fault_starts_and_ends_when_two_looks_agree(site, east, fault):
    found = []
    for hour, last in enumerate([hiss(300), east(), east(), hiss(300), hiss(300)]):
        for letter, samples in zip("ZNE", [hiss(300), hiss(400), last], strict=True):
            if samples is not None:
                send(site, records(recently(1800 * hour, samples), name=f"XX.SCH..SH{letter}"))
        examine(site)
        found.append(lasting(site))
    assert found == [[], [], [f"XX.SCH: SHE {fault}"], [f"XX.SCH: SHE {fault}"], []]


def test_only_ground_motion_that_is_taken_in_makes_a_site_live(site):
    def after(*sent):
        send(
            site,
            b"".join(records(Segment(at_ns, hz, hiss(9)), name=name) for at_ns, hz, name in sent),
        )
        site.refresh_from_db()
        return site.is_live

    now_ns = time.time_ns() - 3000 * SECOND_NS
    assert not after((now_ns, 1.0, "XX.SCH..LCQ"), (now_ns + DAY_NS, 50.0, "XX.SCH..SHZ"))
    assert max(day.share for day in completeness([site], 2)[site]) == 0
    site.set_aside.all().delete()
    assert after((now_ns - 7168 * DAY_NS, 50.0, "XX.SCH..SHZ"))
    assert lasting(site) == ["XX.SCH: clock fault"]


def test_a_recorder_that_writes_a_file_an_hour_is_not_faulted_every_hour(site):
    def minutes_pass(count):
        Site.objects.update(last_data_at=timezone.now() - timedelta(minutes=count))
        return lasting(site)

    def write_file():
        send(site, records(Segment(time.time_ns() - 100 * SECOND_NS, 50.0, hiss(9))))

    write_file()
    assert minutes_pass(60) == ["XX.SCH: no data"]
    write_file()
    assert (minutes_pass(60), minutes_pass(80)) == ([], ["XX.SCH: no data"])


def test_channels_are_expected_by_their_epochs(site):
    for start_s in (0, 1800):
        send(site, records(recently(start_s, hiss(300)), name="XX.SCH..DPZ"))
        examine(site)
    assert lasting(site) == ["XX.SCH: DPE dead", "XX.SCH: DPN dead"]
    Epoch.objects.exclude(channel__orientation="Z").update(
        end=from_ns(MORNING_NS + 2000 * SECOND_NS)
    )
    for start_s in (9000, 10_800):
        send(site, records(recently(start_s, hiss(300)), name="XX.SCH..DPZ"))
        examine(site)
    assert lasting(site) == []


def test_what_the_agent_reports_becomes_faults_that_do_not_flicker(site, network):
    def report(free_bytes, **more):
        send(site, status=Status(disk_free_bytes=free_bytes, disk_total_bytes=100, **more))
        return [title.removeprefix("XX.SCH: ") for title in lasting(site)]

    assert [report(free) for free in (6, 4, 6, 8)] == [[], *[["disk nearly full"]] * 2, []]
    worse = report(50, timing_percent=10, held_back="<i>Backlog</i>", clock_ns=1)
    assert worse == ["clock fault", "data held back"]
    viewer = client_of(member(network, "viewer"))
    assert "GPS, 10%" in viewer.get("/networks/district/sites/health/").text
    assert "&lt;i&gt;Backlog" in viewer.get("/networks/district/sites/XX.SCH/health/").text


def test_completeness_counts_each_second_once_wherever_it_is_kept(site):
    midnight_ns = time.time_ns() // DAY_NS * DAY_NS - 2 * DAY_NS

    def hours(start, count, letter):
        one = Segment(midnight_ns + start * 3600 * SECOND_NS, 1.0, np.ones(count * 3600, np.int32))
        send(site, records(one, name=f"XX.SCH..LH{letter}"))

    hours(0, 30, "Z")
    hours(0, 6, "N")
    do_owed_work("batch")
    hours(3, 9, "N")
    days = completeness([site], 4)[site]
    assert [day.share for day in days] == pytest.approx([0, (1 + 0.5) / 2, (0.25 + 0) / 2, 0])
    assert days[-1].date == timezone.now().date()


def test_a_manager_asks_for_the_log_and_records_a_calibration(site, network):
    manager, url = client_of(member(network, "manager")), "/networks/district/sites/XX.SCH/"
    assert not send(site).json()["wants_log"]
    manager.post(url + "log/")
    site.refresh_from_db()
    assert send(site).json()["wants_log"]
    assert not send(site, log="<script>\nSecond line").json()["wants_log"]
    assert not send(site).json()["wants_log"]
    assert "&lt;script&gt;\nSecond line" in manager.get(url + "log/").text

    def calibrate(days_ago, due_in):
        done, due = (timezone.now().date() + timedelta(days=n) for n in (-days_ago, due_in))
        given = {"sensor": site.sensors.get().pk, "calibrated_on": done, "due_on": due}
        return manager.post(url + "calibrations/", given, follow=True).text

    assert "must be due after" in calibrate(3, -5)
    calibrate(400, -35)
    assert lasting(site) == ["XX.SCH: DP calibration overdue"]
    calibrate(1, 364)
    assert lasting(site) == []
