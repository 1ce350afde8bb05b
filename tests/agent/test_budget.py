import calendar
import sqlite3

import numpy as np
import pytest

from rsn_agent.budget import Budget, Mode, Purpose
from rsn_agent.decimation import decimate
from rsn_agent.settings import AgentSettings
from rsn_agent.state import open_state
from tests.support.agent_rig import at, mseed, plain, recording

JUNE_S, JULY_S = (calendar.timegm((2025, month, 1, 0, 0, 0)) for month in (6, 7))
CHANNELS = ("EHZ", "EHN", "EHE")


def write(rig, segment, channels=CHANNELS):
    rig.write("a", b"".join(mseed(segment, channel) for channel in channels), "ab")


def live_a_month(folder, budget_mb):
    """Each hour's mode and the bytes spent, with requests and a backlog that never end."""
    settings = AgentSettings("http://localhost", "t", folder, folder / "a", budget_mb=budget_mb)
    rng, modes, spent = np.random.default_rng(5), [], dict.fromkeys(Purpose, 0)
    with open_state(folder) as db:
        db.execute("PRAGMA synchronous = OFF")
        for now_s in range(JUNE_S, JULY_S, 3600):
            if now_s % (5 * 86_400) == 0 or not modes:
                budget = Budget(db, settings, lambda: now_s)  # noqa: B023
            sizes = rng.normal(75, 5, 3) * 3600
            for channel, size in zip(CHANNELS, sizes, strict=True):
                budget.observe(channel, int(size), 3600, channel == "EHZ")
            modes.append(mode := budget.mode())
            live = {Mode.FULL: sizes.sum() + 490_000, Mode.THRIFTY: sizes[0] + 130_000}
            budget.spend(2000 if mode is Mode.HEARTBEATS else 0)
            for purpose in Purpose:
                size = max(0, int(budget.allowance_bytes(purpose)))
                if purpose is Purpose.LIVE:
                    size = int(min(size, live.get(mode, 0)))
                budget.spend(size)
                spent[purpose] += size
    return modes, spent


@pytest.mark.parametrize(("budget_mb", "worst"), [(3000, Mode.FULL), (500, Mode.THRIFTY)])
def test_endless_requests_cannot_keep_live_data_from_the_months_end(tmp_path, budget_mb, worst):
    modes, spent = live_a_month(tmp_path, budget_mb)
    assert Mode.HEARTBEATS not in modes
    assert modes.count(worst) > 0.97 * len(modes)
    assert 0.99 * budget_mb < sum(spent.values()) / 1e6 <= budget_mb
    assert (spent[Purpose.REQUEST] > 10**8, spent[Purpose.BACKLOG]) == (True, 0)


def test_a_budget_too_small_for_thrifty_mode_ends_in_heartbeats(tmp_path):
    modes, spent = live_a_month(tmp_path, 100)
    lasted = modes.index(Mode.HEARTBEATS)
    assert (set(modes[:lasted]), set(modes[lasted:])) == ({Mode.THRIFTY}, {Mode.HEARTBEATS})
    assert sum(spent.values()) == spent[Purpose.LIVE] < 100e6


def test_a_count_that_cannot_be_written_goes_on_in_memory(tmp_path):
    with open_state(tmp_path) as db:
        settings = AgentSettings("http://localhost", "t", tmp_path, tmp_path / "a")
        budget = Budget(db, settings, lambda: JUNE_S)
        db.execute("PRAGMA query_only = ON")
        with pytest.raises(sqlite3.Error):
            db.execute("DELETE FROM notes")
        budget.spend(5)
        assert budget.used_bytes == 5


def test_what_is_held_back_is_named_and_sent_when_the_month_turns(rig):
    old, new = recording(600, 100.0, at(-20_000)), recording(60, 100.0)
    write(rig, old), write(rig, new)
    rig.once(clock=lambda: JUNE_S, budget_mb=100)
    request = rig.ask(at(0), at(60))
    rig.once(clock=lambda: JUNE_S, budget_mb=100)
    assert (rig.received(), rig.received("EHN")) == (plain(decimate([new])), [])
    assert {peaks.channel for upload in rig.uploads for peaks in upload.peaks} == set(CHANNELS)
    status = rig.statuses()[-1]
    assert "all channels but the vertical, requested windows and the backlog" in status.held_back
    assert (status.is_thrifty, status.interval_s, status.backlog_s) == (True, 60, 600)
    rig.once(clock=lambda: JULY_S - 600, budget_mb=100)
    for channel in CHANNELS:
        assert rig.received(channel) == plain(decimate([old, new]))
    assert (rig.outcomes[request], rig.statuses()[-1].held_back) == ("answered", None)


def test_the_backlog_and_minor_requests_are_held_before_others_are(rig):
    write(rig, recording(600, 100.0, at(-20_000))), write(rig, recording(600, 100.0))
    request, minor = rig.ask(at(0), at(60)), rig.ask(at(60), at(120), is_minor=True)
    rig.once(clock=lambda: JUNE_S, budget_mb=1400)
    assert minor not in rig.outcomes
    assert rig.received("EHN") == plain(decimate([recording(600, 100.0)]))
    assert rig.outcomes[request] == "answered"
    assert "holds back requested windows and the backlog," in rig.statuses()[-1].held_back


def test_a_spent_budget_stays_spent_through_restarts_with_rare_heartbeats(rig):
    write(rig, whole := recording(3000, 100.0), ["EHZ"])
    sizes, now_s = [], JUNE_S
    rig.refuse = lambda upload, size: sizes.append(size + 1000)
    rig.once(clock=lambda: now_s, budget_mb=0.2)
    rig.once(clock=lambda: 0, budget_mb=0.01)
    with rig.agent(clock=lambda: now_s, budget_mb=0.2) as agent:
        agent.sync()
        rig.uploads, before = [], rig.uploads
        for _ in range(130):
            now_s += 60
            agent.sync()
        assert [(u.parts, "is spent" in u.status.held_back) for u in rig.uploads] == [
            ((), True)
        ] * 2
        assert 160_000 < rig.statuses()[-1].month_bytes < sum(sizes) < 200_000
        rig.uploads, now_s = before, JULY_S
        agent.sync()
    assert rig.received() == plain(decimate([whole]))


def test_thrifty_mode_sends_the_vertical_and_all_peaks_and_requests_get_the_rest(rig):
    fast, slow = recording(300), recording(300, 1.0)
    write(rig, fast), write(rig, slow, ["LHN"])
    rig.once(thrifty=True)
    assert {record.codes.channel for record in rig.records()} == {"EHZ"}
    assert {peaks.channel for upload in rig.uploads for peaks in upload.peaks} == set(CHANNELS)
    assert (rig.statuses()[-1].interval_s, rig.statuses()[-1].backlog_s) == (60, 0)
    request = rig.ask(at(0), at(300))
    rig.once(thrifty=True)
    assert rig.received("EHE", request) == plain([fast])
    assert rig.received("LHN", request) == plain([slow])


@pytest.mark.parametrize(("ends", "sent"), [("123", "3"), ("Z12", "Z"), ("UVW", "UVW")])
def test_the_vertical_is_told_by_its_code(rig, ends, sent):
    write(rig, recording(10), [f"EH{end}" for end in ends])
    rig.once(thrifty=True)
    assert {record.codes.channel[2] for record in rig.records()} == set(sent)
