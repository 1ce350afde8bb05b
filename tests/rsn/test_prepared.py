from datetime import datetime, timedelta

from django.utils import timezone

from rsn.ledger.models import Work
from rsn.prepared import prepared, prepared_update


def due_by(job: str, moment: datetime, /):
    return Work.objects.filter(job=job, due_at__lte=moment).order_by("key")


def put_off(key: str, moment: datetime, /):
    return Work.objects.filter(key=key), {"due_at": moment, "error": "100% 'late'"}


def test_a_prepared_query_gives_what_django_does_for_each_new_set_of_arguments(db):
    now, fetch, update = timezone.now(), prepared(due_by), prepared_update(put_off)
    times = [now + timedelta(microseconds=n) for n in range(4)]
    for key, time in enumerate(times):
        Work.objects.create(job="a'%s", key=str(key), due_at=time)
    assert (update("1", times[3]), update("none", now)) == (1, 0)
    for time, count in zip(times, (1, 1, 2, 4), strict=True):
        found, expected = fetch("a'%s", time), list(due_by("a'%s", time))
        assert len(found) == count
        assert [(w, w.due_at, w.error) for w in found] == [(w, w.due_at, w.error) for w in expected]
    assert found[1].error == "100% 'late'"
    assert fetch("b", now) == []
