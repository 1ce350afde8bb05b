from datetime import timedelta

from django.contrib.sessions.models import Session
from django.utils import timezone

from rsn.ledger.jobs import owe_recurring
from rsn.ledger.models import Work
from rsn.ledger.tasks import perform_now
from tests.support.people import client_of, member


def test_sessions_that_have_run_out_are_cleared_and_others_go_on(network):
    client_of(member(network, "viewer"))
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    present = client_of(member(network, "analyst"))
    assert Session.objects.count() == 2

    owe_recurring()
    perform_now(Work.objects.filter(job="accounts.clear-sessions"))

    assert Session.objects.get().pk == present.session.session_key
    assert present.get("/account/").status_code == 200
