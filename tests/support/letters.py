"""Doing the jobs that send mail, and following the links in it."""

import re

from rsn.ledger.jobs import owe_recurring
from rsn.ledger.models import Work
from rsn.ledger.tasks import perform_now


def send_letters():
    owe_recurring()
    perform_now(Work.objects.filter(job__in=["accounts.reset", "stations.invite", "events.digest"]))
    assert not Work.objects.exclude(error="").values_list("error")


def path_in(text, start):
    return re.search(rf"/{start}/[\w.-]+/(stop/)?", text)[0]


def patch(client, url, /, **body):
    return client.patch(url, body, content_type="application/json")


def without_csrf(page):
    return re.sub(r'name="csrfmiddlewaretoken" value="\w+"', "", page)
