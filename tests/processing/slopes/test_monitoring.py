"""Noise through ingest, the archive and the monitors' jobs."""

import math
from dataclasses import replace

import numpy as np
import pytest

from demo import digitisers
from demo.pit_wall_ground import MONITORED
from processing.slopes import correlating, working
from processing.slopes.models import PairChange, Shaking, Stack
from processing.slopes.presets import PRESETS
from processing.slopes.shakings import start_shaking
from processing.slopes.status import status_of
from processing.slopes.tasks import MONITOR, WATCH
from rsn.clock import SECOND_NS
from rsn.errors import InputError
from rsn.ledger.tasks import perform_now
from stations.models import DataRequest, Record
from stations.networks import ensure_network
from tests.support.monitored import (
    CODES,
    HOUR_S,
    change,
    give_stacks,
    hours_ago,
    make_wall,
    moment,
    noise_of,
    start_monitor,
    upload,
    work,
)
from tests.support.pipeline import Field


def hours(start_s, numbers):
    return [start_s + number * HOUR_S for number in numbers]


def values(monitor, name="dvv_percent"):
    return list(monitor.changes.order_by("end_ns").values_list(name, flat=True))


def record(field, site, noise, starts_s, seconds):
    for at_s in starts_s:
        counts = noise.record(site.code, at_s - 2, at_s + seconds + 2)
        digitisers.append(field.folder / "recordings", site, at_s - 2, [counts], "Z")


@pytest.fixture
def reads(monkeypatch):
    """The start of each read of the archive."""
    starts_s, read = [], correlating.read

    def noting(stream, start_ns, end_ns):
        starts_s.append(start_ns // SECOND_NS // HOUR_S * HOUR_S + HOUR_S)
        return read(stream, start_ns, end_ns)

    monkeypatch.setattr(correlating, "read", noting)
    return starts_s


def test_a_drop_and_its_healing_come_back_through_agents_archive_and_workers(live_server, tmp_path):
    sites = [replace(site, rate_hz=100) for site in MONITORED[:3]]
    network, start_s = make_wall(sites), hours_ago(40)
    shaken_s = start_s + 5 * HOUR_S + 180

    def truth(time_s):
        since_h = (time_s - shaken_s) / HOUR_S
        return -0.9 + 0.4 * math.log10(max(since_h, 1)) if since_h > 0 else 0

    starts_s = hours(start_s, [*range(12), *range(13, 40, 3)])
    monitor = start_monitor(network, start_s)
    with Field(live_server.url, tmp_path) as field:
        for site in sites:
            record(field, site, noise_of(truth, site.rate_hz), starts_s, 120)
        field.sync(CODES[:3])
    shaking = start_shaking(Shaking(monitor=monitor, time=moment(shaken_s), ppv_mm_s=26.2))
    work(monitor)
    shaking.refresh_from_db()

    assert values(monitor) == pytest.approx([truth(s + 60) for s in starts_s], abs=0.1)
    assert shaking.result["points"][0]["dvv_percent"] == pytest.approx(-0.9, abs=0.1)
    assert shaking.result["fit"]["m_percent"] == pytest.approx(-0.4, rel=0.2)
    assert shaking.result["stress"]["stress_kpa"] == pytest.approx(27.9, abs=0.05)
    assert shaking.result["stress"]["sensitivity_per_pa"] == pytest.approx(3.2e-7, rel=0.12)
    depths_m = [window["depth_m"] for window in shaking.result["windows"]]
    assert len(depths_m) == 2
    assert depths_m == sorted(depths_m)
    assert not DataRequest.objects.exists()


def test_a_higher_band_is_asked_for_part_of_each_hour_and_correlated(live_server, tmp_path):
    network, start_s = make_wall(), hours_ago(3)
    settings = {"low_hz": 6, "high_hz": 30, "minutes_per_hour": 1, "end": moment(hours_ago(0))}
    monitor = start_monitor(network, start_s, CODES[:2], **settings)
    work(monitor)
    asked = DataRequest.objects.filter(site__code=CODES[0]).order_by("start_ns")
    assert [(r.start_ns / 1e9, r.end_ns / 1e9, r.channels, r.rate_hz) for r in asked] == [
        (at_s, at_s + 60, [".EPZ"], 80) for at_s in hours(start_s, range(3))
    ]
    assert status_of(monitor).awaited_hours == pytest.approx(dict.fromkeys(CODES[:2], 3 / 60))
    with Field(live_server.url, tmp_path) as field:
        for site in MONITORED[:2]:
            record(field, site, noise_of(lambda time_s: 0, 200), hours(start_s, range(3)), 60)
        field.sync(CODES[:2])
    work(monitor)
    assert status_of(monitor).awaited_hours == {}
    assert list(Stack.objects.values_list("seconds", flat=True)) == [60] * 3
    assert values(monitor) == pytest.approx([0] * 3, abs=0.15)


def test_hour_long_windows_survive_a_gap_in_each_but_not_a_missing_half(wall):
    start_s, sites = hours_ago(1), list(wall.sites[:3])
    for site, seconds in zip(sites, (1800, 1700, 900), strict=True):
        upload(site, [start_s, start_s + 1800], seconds=seconds)
    monitor = start_monitor(wall, start_s, **PRESETS["shaking"].values, minutes_per_hour=60)
    work(monitor)
    assert [(str(row.pair), row.seconds) for row in Stack.objects.all()] == [
        ("XX.PW1..EPZ-XX.PW2..EPZ", pytest.approx(3400))
    ]


def test_pausing_withdraws_only_its_own_need_of_data(wall):
    settings = {"low_hz": 6, "high_hz": 30, "past_days": 0.1}
    first = start_monitor(wall, hours_ago(100), **settings)
    start_monitor(wall, hours_ago(100), CODES[:2], **settings)
    work()
    assert 2 <= DataRequest.objects.filter(site__code=CODES[0]).count() <= 3
    change(first, is_active=False)
    WATCH.owe("", "")
    perform_now(WATCH.owed(""))
    work()
    assert set(DataRequest.objects.values_list("site__code", flat=True)) == set(CODES[:2])


def test_only_what_is_new_is_correlated_and_late_data_is_taken_in(wall, reads):
    start_s, sites = hours_ago(8), list(wall.sites[:3])
    for site in sites:
        upload(site, hours(start_s, [0, 1, 2, 3, 7] if site == sites[2] else range(8)))
    monitor = start_monitor(wall, start_s)
    assert status_of(monitor).progress == 0
    work(monitor)
    assert status_of(monitor).progress == 1
    assert values(monitor, "pair_count") == [3, 3, 3, 3, 1, 1, 1, 3]
    reads.clear()
    upload(sites[2], hours(start_s, [5]))
    upload(sites[0], hours(start_s, [1]))
    work(monitor)
    assert reads == hours(start_s, [5, 5, 5])
    assert values(monitor, "pair_count") == [3, 3, 3, 3, 1, 3, 1, 3]


def test_changing_the_measurement_correlates_nothing_and_outlives_the_archive(wall, reads):
    start_s = hours_ago(8)
    for site in wall.sites:
        upload(site, hours(start_s, range(8)), lambda s: -0.1 * ((s - start_s) // HOUR_S))
    monitor = start_monitor(wall, start_s)
    work(monitor)
    reads.clear()
    change(monitor, method="mwcs", reference="trailing")
    work(monitor)
    assert reads == []
    assert values(monitor) == pytest.approx(-0.1 * np.arange(1, 8), abs=0.1)
    errors = values(monitor, "error_percent")
    assert errors[-1] > 2 * errors[0]
    Record.objects.filter(stream__site__code=CODES[0]).delete()
    change(monitor, CODES)
    work(monitor)
    assert [pair.stacks.count() for pair in monitor.pairs.all()] == [8, 8, 8, 0, 8, 8]
    change(monitor, low_hz=3)
    assert not Stack.objects.exists()


def test_a_trailing_series_built_as_data_comes_equals_one_measured_at_once(wall):
    start_s, truth = hours_ago(60), -0.02 * np.arange(60.0)
    monitor = start_monitor(wall, start_s, CODES[:2], reference="trailing", stack_hours=6)
    truth[30:42] = np.nan
    for first in range(0, 60, 5):
        give_stacks(monitor, start_s + first * HOUR_S, truth[first : first + 5, None])
    piecemeal = values(monitor)
    change(monitor, min_cc=0.51)
    work(monitor)
    assert values(monitor) == pytest.approx(piecemeal, abs=1e-4)
    assert piecemeal[-1] == pytest.approx(truth[-6:].mean() - truth[:3].mean(), abs=0.05)


def test_a_clock_error_at_one_site_shows_as_that_and_not_as_a_change(wall):
    start_s = hours_ago(9)
    for site in wall.sites[:3]:
        upload(site, hours(start_s, range(6)))
        upload(site, hours(start_s, range(6, 9)), late_s=0.047 * (site.code == CODES[1]))
    monitor = start_monitor(wall, start_s)
    work(monitor)
    assert values(monitor, "pair_count") == [3] * 9
    assert values(monitor) == pytest.approx([0] * 9, abs=0.1)
    assert status_of(monitor).wrong_clocks_s == {CODES[1]: pytest.approx(0.047, abs=0.001)}


def test_a_40_hz_site_is_resampled_or_refused_if_the_band_does_not_fit(db):
    network = make_wall([*MONITORED[:2], replace(MONITORED[2], rate_hz=40)])
    with pytest.raises(InputError, match=r"PW3\.\.EPZ at 40 Hz is usable only up to 16 Hz"):
        start_monitor(network, start_s := hours_ago(6))
    for site, rate_hz in zip(network.sites, (50, 50, 40), strict=True):
        upload(site, hours(start_s, range(6)), lambda s: -0.5 * (s > start_s + 5 * HOUR_S), rate_hz)
    monitor = start_monitor(network, start_s, high_hz=15, reference_days=5 / 24)
    work(monitor)
    last = PairChange.objects.filter(end_ns=hours_ago(0) * SECOND_NS, quality="good")
    assert [row.dvv_percent for row in last] == pytest.approx([-0.5] * 3, abs=0.2)


def test_work_done_under_old_settings_is_thrown_away(wall, monkeypatch):
    for site in wall.sites[:3]:
        upload(site, [start_s := hours_ago(2)])
    monitor, correlate_some = start_monitor(wall, start_s), working.correlate_some

    def overtaken(one):
        done = correlate_some(one)
        monkeypatch.undo()
        change(monitor, max_lag_s=4)
        return done

    monkeypatch.setattr(working, "correlate_some", overtaken)
    work(monitor)
    assert {len(row.data) for row in Stack.objects.all()} == {4 + 2 * 401}
    assert not MONITOR.owed(monitor.pk).exists()


def test_a_site_that_is_no_longer_shared_is_not_read(wall):
    other = ensure_network("other")
    shares = [site.shares.create(offered_to="other", network=other) for site in wall.sites[:3]]
    monitor = start_monitor(other, start_s := hours_ago(2))
    shares[2].delete()
    for site in wall.sites[:3]:
        upload(site, [start_s])
    work(monitor)
    assert [pair.stacks.count() for pair in monitor.pairs.all()] == [1, 0, 0]


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"coda_end_s": 4}, "the largest lag is 3 s"),
        ({"high_hz": 90}, "at 200 Hz is usable only up to 80 Hz"),
        ({"high_hz": 30, "rate_hz": 50}, "at 50 Hz is usable only up to 20 Hz"),
        ({"coda_start_s": None, "vs_m_s": 200}, "PW1 EPZ – PW2 EPZ, 321 m apart: A coda from 2.1"),
        ({"window_s": 600}, "at most 120 s"),
        ({"within": ["ZZ"]}, "Whitening leaves nothing"),
        ({"between": []}, "That gives no pair"),
        ({"stack_hours": 24}, "must last two moving stacks: 2 days"),
    ],
)
def test_settings_that_cannot_work_are_refused_with_the_limit(wall, given, message):
    with pytest.raises(InputError, match=message):
        start_monitor(wall, hours_ago(5), **given)
    assert not wall.monitors.exists()


def test_any_components_pair_and_the_coda_starts_after_the_s_wave(wall):
    given = {"between": ["ZN", "EZ"], "within": ["NE"], "coda_start_s": None, "vs_m_s": 2000}
    pairs = start_monitor(wall, hours_ago(5), CODES[:2], **given).named_pairs()
    assert [pair.label for pair in pairs] == [
        *("PW1 EPZ – PW2 EPN", "PW1 EPE – PW2 EPZ", "PW1 EPN – PW1 EPE", "PW2 EPN – PW2 EPE")
    ]
    after_s = math.hypot(20, 320) / 2000 + 0.5
    assert [p.coda_start_s for p in pairs] == pytest.approx([after_s] * 2 + [0.5] * 2, abs=0.002)
