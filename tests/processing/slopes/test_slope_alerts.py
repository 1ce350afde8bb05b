import re
import time

import numpy as np
import pytest

from processing.slopes import monitors
from processing.slopes.presets import PRESETS
from processing.slopes.status import status_of
from processing.slopes.tasks import MONITOR, WATCH
from rsn.ledger.tasks import perform_now
from stations.models import Delivery
from tests.support.monitored import (
    CODES,
    DAY_S,
    HOUR_S,
    change,
    give_stacks,
    moment,
    start_monitor,
    work,
)
from tests.support.people import client_of, member

DAILY = {"step_minutes": 1440, "stack_hours": 24, "reference_days": 10}


class Days:
    """A monitor of six pairs, whose clock moves on by a day for each value that it is given."""

    def __init__(self, network, monkeypatch):
        self.today_s = int(time.time()) // DAY_S * DAY_S
        monkeypatch.setattr(time, "time_ns", lambda: (self.today_s + 600) * 10**9)
        self.monitor = start_monitor(network, self.today_s, CODES, **DAILY)
        self._random = np.random.default_rng(0)

    def go_by(self, percents, silent=()):
        rows = np.array(percents)[:, None] + self._random.normal(0, 0.05, (len(percents), 6))
        rows[:, list(silent)] = np.nan
        start_s, self.today_s = self.today_s, self.today_s + len(percents) * DAY_S
        give_stacks(self.monitor, start_s, rows, noise=0.005)
        self.watch()

    def watch(self):
        WATCH.owe("", "")
        perform_now(WATCH.owed(""))
        assert not WATCH.owed("").exists()

    @property
    def lasting(self):
        return [alert.title for alert in self.monitor.network.alerts.filter(is_lasting=True)]


@pytest.fixture
def days(wall, monkeypatch):
    wall.recipients.create(address="engineer@example.org", topics=["slopes"])
    days = Days(wall, monkeypatch)
    assert status_of(days.monitor).state == "waiting"
    days.go_by([0] * 14)
    return days


def test_a_fall_is_told_once_within_five_days_again_when_it_doubles_and_when_it_ends(days, wall):
    assert (days.lasting, status_of(days.monitor).state) == ([], "watching")
    for day in range(1, 6):
        days.go_by([-0.1 * day])
    [alert] = wall.alerts.all()
    assert alert.title.startswith("West: velocity has dropped by 0.")
    assert "one sign among several" in alert.text
    assert alert.path == f"/networks/wall/slopes/monitors/{days.monitor.pk}/"
    assert status_of(days.monitor).state == "drop"
    days.go_by([-1.2, -1.2])
    assert wall.alerts.first().title.startswith("West: velocity is now down by 1.")
    days.go_by([0, 0])
    assert days.lasting == []
    assert list(Delivery.objects.values_list("is_ending", flat=True)) == [False, False, True]


def test_the_precursor_presets_two_day_trailing_stacks_still_warn_within_five_days(wall):
    steps = np.arange(-8 * 8, 5 * 8)
    start_s = (int(time.time()) // (3 * HOUR_S) - len(steps)) * 3 * HOUR_S
    settings = PRESETS["precursor"].values | {"between": ["ZZ"], "step_minutes": 180}
    monitor = start_monitor(wall, start_s, CODES, past_days=0, **settings)
    scatter = np.random.default_rng(0).normal(0, 0.05, (13, 6)).repeat(8, axis=0)
    give_stacks(monitor, start_s, scatter - 0.1 * (steps.clip(0) / 8)[:, None], noise=0.2)
    assert status_of(monitor).state == "drop"


def test_the_page_gives_the_fall_as_it_stands_before_and_after_the_alert(days):
    def shown():
        status = status_of(days.monitor)
        return status.state, float(re.search(r"(0\.\d+)% below", status.remark)[1])

    days.go_by([-0.5])
    assert (days.lasting, shown()) == ([], ("fallen", pytest.approx(0.5, abs=0.07)))
    days.go_by([-0.5])
    days.go_by([-0.8])
    assert days.monitor.network.alerts.count() == 1
    assert shown() == ("drop", pytest.approx(0.8, abs=0.07))
    days.go_by([0])
    assert "has not been back for long enough" in status_of(days.monitor).remark


def test_the_page_says_when_alerts_would_reach_nobody(days, wall, settings):
    def is_warned():
        page = manager.get(f"/networks/wall/slopes/monitors/{days.monitor.pk}/")
        return "sent to nobody" in page.text

    manager, settings.EMAIL_HOST = client_of(member(wall, "manager")), ""
    assert is_warned()
    settings.EMAIL_HOST = "mail.example.org"
    assert not is_warned()
    wall.recipients.update(topics=["health"])
    assert is_warned()


def test_a_drop_that_becomes_the_new_level_gets_no_all_clear(days):
    days.go_by([-0.6] * 2)
    days.go_by([-0.6] * 20)
    assert len(days.lasting) == 1
    days.go_by([-0.6] * 12)
    assert days.lasting == []
    assert not Delivery.objects.filter(is_ending=True).exists()


def test_a_monitor_that_loses_its_pairs_is_blind_until_they_return(days, wall):
    days.go_by([0] * 2, silent=[2, 4, 5])
    assert days.lasting == []
    days.go_by([0] * 2, silent=[1, 2, 3, 4, 5])
    assert days.lasting == ["West: the monitor is blind"]
    assert "XX.PW3, XX.PW4" in wall.alerts.get().text
    assert status_of(days.monitor).state == "blind"
    days.go_by([0])
    assert days.lasting == []


def test_a_change_too_large_to_measure_is_not_silence(days, wall):
    days.go_by([-8] * 2)
    assert "The slope itself may have changed" in wall.alerts.get(is_lasting=True).text


def test_a_stalled_batch_queue_makes_it_blind(days, wall):
    days.today_s += 2 * DAY_S
    days.watch()
    assert MONITOR.owed(days.monitor.pk).exists()
    assert "Its work is behind" in wall.alerts.get(is_lasting=True).text


def test_alerts_end_with_no_all_clear_when_nobody_watches_and_the_past_raises_none(days, wall):
    days.go_by([-0.6] * 2)
    change(days.monitor, is_active=False)
    assert days.lasting == []
    change(days.monitor, is_active=True)
    work(days.monitor)
    assert len(days.lasting) == 1
    monitors.remove(days.monitor)
    assert not wall.alerts.filter(is_lasting=True).exists()
    assert not Delivery.objects.filter(is_ending=True).exists()
    start_s = days.today_s - 100 * DAY_S
    study = start_monitor(wall, start_s, CODES, end=moment(start_s + 16 * DAY_S), **DAILY)
    give_stacks(study, start_s, [[0] * 6] * 13 + [[-1] * 6] * 3)
    days.watch()
    assert (days.lasting, status_of(study).state) == ([], "ended")
