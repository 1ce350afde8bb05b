"""Many events at once."""

import time
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

from django.utils import timezone

from processing.events.models import Event
from processing.events.tasks import SEARCH, SOLVE, urgency_of_search
from rsn.ledger import tasks
from rsn.ledger.models import Work
from stations.requests import open_requests
from tests.support.pipeline import NOON_S, TREMOR, do_owed_work


def test_no_second_is_asked_for_twice_and_the_largest_event_goes_first(field, network, site):
    sizes = {0: 1.0, 9: 1.1, 70: 2.3, 140: 1.6}
    field.record(*(replace(TREMOR, time_s=NOON_S + s, magnitude=m) for s, m in sizes.items()))
    field.sync()
    do_owed_work()
    assert network.events.catalogue().count() == len(sizes)
    asked = [((r.start_ns / 1e9 - NOON_S), (r.end_ns / 1e9 - NOON_S)) for r in open_requests(site)]
    first_holding = [next(n for n, (a, b) in enumerate(asked) if a <= s < b) for s in (70, 140, 0)]
    assert first_holding == sorted(first_holding)
    assert all(earlier[1] <= later[0] for earlier, later in pairwise(sorted(asked)))


def test_a_worker_does_live_work_and_larger_events_before_a_backlog(db, monkeypatch):
    """Whichever message the broker hands it."""
    done = []
    monkeypatch.setattr(tasks, "perform", lambda pk: done.append(Work.objects.get(pk=pk).key))
    monkeypatch.setattr(tasks, "send", lambda *message: None)
    for key, age_h, size in (("old", 5, 3.0), ("small", 0, 0.5), ("large", 0, 2.0)):
        one = Event(time=timezone.now() - timedelta(hours=age_h), rough_magnitude=size)
        SOLVE.owe(key, "district", urgency=one.urgency)
    SEARCH.owe("backlog", "district", urgency=urgency_of_search(int(NOON_S * 1e9)))
    SEARCH.owe("live", "district", urgency=urgency_of_search(time.time_ns()))
    least = Work.objects.get(key="backlog").pk
    for _ in range(5):
        tasks.perform_in_turn(least)
        Work.objects.filter(key=done[-1]).delete()
    assert done == ["live", "large", "small", "old", "backlog"]
