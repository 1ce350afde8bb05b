import shutil
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from rsn.accounts.models import User
from rsn.ledger.models import MAX_ATTEMPTS, Work
from rsn.ledger.tasks import perform
from rsn.operations.models import Process, Trouble
from rsn.operations.watching import TOLD_AFTER, watch
from rsn.server.processes import ROLES
from stations.tasks import FILE
from tests.support.inboxes import mail_server
from tests.support.people import client_of


@pytest.fixture
def admin(db, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=5e10, total=1e11))
    now = timezone.now()
    for pid, role in enumerate(ROLES):
        Process.objects.create(role=role, pid=pid, started_at=now, seen_at=now + timedelta(hours=1))
    return client_of(User.objects.create(email="operator@example.org", is_admin=True))


def owe(minutes_ago, **fields):
    due_at = timezone.now() - timedelta(minutes=minutes_ago)
    return Work.objects.create(job="a", key=str(minutes_ago), queue="live", due_at=due_at, **fields)


def troubles(admin):
    return admin.get("/api/v1/operations/standing/").json()["troubles"]


def test_stuck_work_a_silent_worker_and_a_filling_disk_are_each_named(admin, monkeypatch):
    owe(-60), owe(1), owe(600, urgency=-10)
    assert troubles(admin) == []
    owe(9)
    Process.objects.filter(role="batch").update(seen_at=timezone.now() - timedelta(minutes=1))
    monkeypatch.setattr(shutil, "disk_usage", lambda path: SimpleNamespace(free=9e9, total=1e11))
    silent, stuck, disk = troubles(admin)
    assert silent == "No batch process is running."
    assert "waited 9 min in the live queue" in stuck
    assert "9.0 GB of 100 are free" in disk
    assert all(one in admin.get("/operations/").text for one in (silent, stuck, disk))


def test_work_that_new_causes_keep_reviving_is_trouble_all_the_same(admin):
    FILE.owe(404, "district")  # There is no such site.
    for attempt in range(1, MAX_ATTEMPTS + 3):
        Work.objects.update(held_until=None)
        perform(Work.objects.get().pk)
        FILE.owe(404, "district")
        assert troubles(admin) == ["Pieces of work that keep failing: 1."] * (
            attempt >= MAX_ATTEMPTS
        )
    assert "Keeps failing" in admin.get("/operations/").text
    admin.post(f"/operations/{Work.objects.get().pk}/retry/")
    assert Work.objects.claimable().get().attempts == 0


def test_administrators_are_told_once_of_trouble_that_lasts_and_of_its_end(admin, settings):
    with mail_server(settings) as inbox:
        owe(9)
        watch()
        assert inbox == []
        Trouble.objects.update(started_at=timezone.now() - TOLD_AFTER)
        watch(), watch()
        Work.objects.all().delete()
        watch(), watch()
    assert [(one["To"], one["Subject"][:17]) for one in inbox] == [
        ("operator@example.org", "[RSN] Work has wa"),
        ("operator@example.org", "[RSN] Ended: Work"),
    ]


def test_prometheus_reads_the_metrics_with_an_administrators_token(admin, analyst, client):
    owe(2)
    admin.logout()
    families = text_string_to_metric_families(admin.get("/metrics").text)
    values = {(s.name, *s.labels.values()): s.value for one in families for s in one.samples}
    assert values["rsn_work_wait_seconds", "live"] == pytest.approx(120, abs=30)
    assert (values["rsn_processes", "web"], values["rsn_sites", "silent"]) == (1, 8)
    assert (analyst.get("/metrics").status_code, client.get("/metrics").status_code) == (403, 401)
