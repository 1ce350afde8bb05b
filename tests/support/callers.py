"""Everyone who might call on the furnished district, in requests that leave no change behind."""

import json
import re
from dataclasses import dataclass
from http.cookies import SimpleCookie
from urllib.parse import urlencode

from django.conf import settings
from django.db import connection, transaction
from django.test import Client

from processing.vibration.models import RegulatorToken
from processing.vibration.regulators import issue_token
from rsn.accounts.models import ApiToken, User
from stations.models import SiteToken

_WRITE = re.compile(r'(?:INSERT.*? INTO|UPDATE|DELETE FROM) "(\w+)"')
# A token notes when it was last used.
_BOOKKEEPING = {ApiToken._meta.db_table, SiteToken._meta.db_table}


@dataclass(frozen=True)
class Answer:
    status: int
    headers: dict
    content: bytes
    written: set

    @property
    def text(self):
        return self.content.decode(errors="replace")

    @property
    def is_page(self):
        return self.headers.get("Content-Type", "").startswith("text/html")


class Caller:
    """With a session, a token, both or neither."""

    def __init__(self, user=None, token=None):
        self.client, self.session = Client(raise_request_exception=False), None
        if user:
            self.client.force_login(user)
            self.session = self.client.cookies[settings.SESSION_COOKIE_NAME].value
            token = ApiToken.issue(user=user, name="test")
        self.headers = {"Authorization": f"Bearer {token}"} if token else {}

    def send(self, method, address, body="", kind="application/json"):
        if isinstance(body, dict):
            body = json.dumps(body) if "json" in kind else urlencode(body)
        session = {settings.SESSION_COOKIE_NAME: self.session} if self.session else {}
        self.client.cookies, written = SimpleCookie(session), set()

        def watch(execute, sql, *more):
            if found := _WRITE.match(sql):
                written.add(found[1])
            return execute(sql, *more)

        with transaction.atomic(), connection.execute_wrapper(watch):
            reply = self.client.generic(method, address, body, kind, headers=self.headers)
            content = reply.getvalue()
            transaction.set_rollback(True)
        return Answer(reply.status_code, dict(reply.headers), content, written - _BOOKKEEPING)


def person(role):
    return User.objects.get(email__regex=rf"^{role}@(district\.)?example\.org$")


def regulators_token(network):
    sites = list(network.sites.filter(code="XX.SCH"))
    return issue_token(RegulatorToken(network=network), "EPA", sites)[1]
