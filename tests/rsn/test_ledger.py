import threading
from contextlib import suppress
from datetime import timedelta

import pytest
from django.db import connection, transaction
from django.utils import timezone

from rsn.celery import app
from rsn.ledger.claims import Claim, LeaseLostError
from rsn.ledger.dispatch import sweep
from rsn.ledger.jobs import Job
from rsn.ledger.models import MAX_ATTEMPTS, Queue, Work
from rsn.ledger.tasks import perform, perform_in_turn
from stations.models import Network

pytestmark = pytest.mark.django_db(transaction=True)


found = Job("test.found", Queue.BATCH, f"{__name__}.found_network")

incessant = Job("test.incessant", Queue.BATCH, found.handler, urgency=9, is_incessant=True)


def found_network(claim):
    with claim.finishing():
        Network.objects.create(slug=f"{claim.key}-{Network.objects.count()}")
        if claim.key == "doomed":
            raise RuntimeError("the roof fell")


def messages():
    """Take what the real broker holds: the ids of the work that it was told of."""
    ids = []
    with app.connection_for_write() as broker:
        queue = broker.SimpleQueue("batch")
        with suppress(queue.Empty):
            while message := queue.get_nowait():
                ids += message.payload[0]
                message.ack()
    return ids


def time_passes():
    Work.objects.exclude(held_until=None).update(held_until=timezone.now())
    Work.objects.exclude(sent_at=None).update(sent_at=timezone.now() - timedelta(hours=1))


@pytest.fixture
def work():
    messages()
    found.owe("a", "net")
    return Work.objects.get()


def test_owed_work_is_sent_and_done_once_however_often_it_is_run(work):
    assert messages() == [work.pk]
    perform(work.pk)
    perform(work.pk)
    assert Network.objects.count() == 1
    assert not Work.objects.exists()


def test_work_is_not_owed_or_sent_if_its_cause_is_rolled_back():
    messages()
    with transaction.atomic():
        found.owe("a", "net")
        transaction.set_rollback(True)
    assert (Work.objects.count(), messages()) == (0, [])


def test_a_cause_that_comes_during_the_work_has_it_done_again(work):
    claim = Claim.take(work.pk)
    found.owe("a", "net")
    assert Claim.take(work.pk) is None
    messages()
    found_network(claim)
    assert messages() == [work.pk]
    perform(work.pk)
    assert (Network.objects.count(), Work.objects.count()) == (2, 0)


def test_the_sweep_sends_again_what_the_broker_lost(work):
    messages()
    sweep()
    assert messages() == []
    time_passes()
    sweep()
    assert messages() == [work.pk]


def test_delayed_work_waits_and_a_later_cause_does_not_put_it_off():
    messages()
    found.owe("a", "net", delay_s=60)
    due_at = Work.objects.get().due_at
    found.owe("a", "net", delay_s=600)
    sweep()
    perform(Work.objects.get().pk)
    assert (Work.objects.get().due_at, messages(), Network.objects.count()) == (due_at, [], 0)


def test_a_worker_taken_for_dead_cannot_store_its_result(work):
    slow = Claim.take(work.pk)
    time_passes()
    perform(work.pk)
    with pytest.raises(LeaseLostError):
        found_network(slow)
    assert Network.objects.count() == 1


def test_work_that_keeps_failing_stores_nothing_stops_and_says_why():
    found.owe("doomed", "net")
    for _ in range(MAX_ATTEMPTS + 3):
        perform(Work.objects.get().pk)
        time_passes()
    stopped = Work.objects.stopped().get()
    assert (stopped.attempts, stopped.error) == (MAX_ATTEMPTS, "RuntimeError: the roof fell")
    assert not Network.objects.exists()
    Work.objects.retry()
    assert Claim.take(stopped.pk)


def test_work_that_kills_every_worker_stops(work):
    for _ in range(MAX_ATTEMPTS):
        assert Claim.take(work.pk)
        time_passes()
        sweep()
    assert "died" in Work.objects.stopped().get().error


def test_of_many_workers_at_once_only_one_gets_the_work(work):
    claims, barrier = [], threading.Barrier(6)

    def take():
        barrier.wait()
        claims.append(Claim.take(work.pk))
        connection.close()

    threads = [threading.Thread(target=take) for _ in range(6)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert sorted(map(bool, claims)) == [False] * 5 + [True]


def test_incessant_work_goes_first_but_not_for_ever(work):
    incessant.owe("search", "net")
    perform_in_turn(work.pk)
    assert Work.objects.get() == work
    incessant.owe("search", "net")
    Work.objects.filter(pk=work.pk).update(due_at=timezone.now() - timedelta(minutes=1))
    perform_in_turn(work.pk)
    assert Work.objects.get().job == incessant.name
