"""What every route gives, and what is mailed, when all names are markup, quotes and a formula.

Maps and charts are in tests/browser/test_every_page.py, and workbooks with the other exports.
"""

import csv
import io
from datetime import timedelta
from html.parser import HTMLParser

from django.core import mail
from django.utils import timezone

from processing.vibration.tasks import MAIL
from stations.alerts.raising import Message, announce
from stations.models import Membership
from stations.people.invitations import invite
from tests.support.callers import Caller, person
from tests.support.furnished import MARK, NAME, is_whole
from tests.support.letters import send_letters
from tests.support.papers import text_of
from tests.support.people import member
from tests.support.pipeline import do_owed_work
from tests.support.routes import routes


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.texts, self.scripts, self.is_in_script = [], [], False
        self.feed(html)

    def handle_starttag(self, tag, attrs):
        given = {name: value or "" for name, value in attrs}
        self.is_in_script = tag == "script"
        if self.is_in_script and "src" not in given and given.get("type") != "application/json":
            self.scripts.append(self.get_starttag_text())
        for name, value in given.items():
            if name.startswith(("on", "hx-on")) or value.lower().startswith("javascript:"):
                self.scripts.append(self.get_starttag_text())
            elif name in ("title", "aria-label", "alt", "value"):
                self.texts.append(value)

    def handle_endtag(self, tag):
        self.is_in_script = False

    def handle_data(self, data):
        if not self.is_in_script:
            self.texts.append(data)


def page_faults(answer):
    page, policy = Page(answer.text), answer.headers.get("Content-Security-Policy", "")
    if "default-src 'self';" not in policy or "script-src" in policy:
        yield f"has the policy {policy!r}"
    yield from (f"runs {script}" for script in page.scripts)
    yield from (f"shows {text!r}" for text in page.texts if not is_whole(text))


def table_faults(answer):
    cells = [cell for row in csv.reader(io.StringIO(answer.text)) for cell in row]
    return [f"holds {cell!r}" for cell in cells if cell.startswith("=") or not is_whole(cell)]


def report_faults(answer):
    text = text_of(answer.content).replace(" ", "")
    return [] if NAME in text and is_whole(text) else [f"reads {text!r}"]


def test_no_page_table_or_report_runs_a_name_and_no_page_has_inline_script(furnished):
    checks = {"text/html": page_faults, "text/csv": table_faults, "application/pdf": report_faults}
    callers = {"admin": Caller(person("admin")), "viewer": Caller(person("viewer")), "": Caller()}
    faults, marked = [], set()
    for route in routes():
        address = route.address(furnished)
        if route.takes_tokens:
            joint = "&" if "?" in address else "?"
            asked = [("admin", address), ("admin", f"{address}{joint}format=csv")]
        else:
            asked = [(who, address) for who in callers]
        for who, one in asked if route.name != "schema" else ():
            answer = callers[who].send("GET", one)
            kind = answer.headers.get("Content-Type", "").partition(";")[0]
            if kind in checks and answer.content:
                faults += [f"{one} {fault}" for fault in checks[kind](answer)]
                marked |= {kind} if MARK in answer.text or "pdf" in kind else set()
    assert not faults, "\n".join(faults)
    assert marked == set(checks)


def test_mail_is_plain_text_with_names_as_they_were_given(network, site, settings):
    settings.EMAIL_HOST, settings.RSN_URL = "the tests' own outbox", "https://rsn.example.org"
    network.name = NAME
    network.save()
    long_ago = timezone.now() - timedelta(days=40)
    invite(network, member(network, "manager"), "invited@example.org", "viewer")
    Membership.objects.update(digest_every="week")
    send_letters()
    told = network.recipients.create(address="told@example.org", topics=["health"])
    announce(network, Message("health", "a", NAME, NAME, "/", site), [told])
    month = long_ago.date().replace(day=1)
    network.monthly_reports.create(address="epa@example.org", next_month=month).sites.add(site)
    MAIL.owe("", "")
    do_owed_work()
    do_owed_work("batch")
    readers = {one.to[0].partition("@")[0] for one in mail.outbox}
    assert readers == {"invited", "manager", "told", "epa"}
    for letter in mail.outbox:
        kinds = {part.get_content_type() for part in letter.message().walk()}
        assert kinds <= {"text/plain", "multipart/mixed", "application/pdf"}
        assert NAME in letter.subject
        assert is_whole(letter.subject + letter.body)
