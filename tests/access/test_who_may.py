"""Every route, with each of its methods, as everyone, against the table in who_may.txt."""

import re
from pathlib import Path

import pytest
from reportlab.platypus import Spacer

from processing.vibration.reports import paper
from rsn_agent import protocol
from stations.models import SiteToken
from tests.support.callers import Caller, person, regulators_token
from tests.support.people import stranger
from tests.support.pipeline import CODES
from tests.support.routes import routes

ROLES = "admin", "manager", "analyst", "viewer", "regulator"
PEOPLE = {*ROLES, "stranger"}
TOKENS = {"site's token", "regulator's token"}
EVERYONE = {*PEOPLE, *TOKENS, "nobody"}
WHO = {
    **{role: set(ROLES[: n + 1]) for n, role in enumerate(ROLES)},
    "public": set(ROLES[:4]),
    "member": set(ROLES[1:4]),
    "founder": {"admin", "manager", "stranger"},
    "person": PEOPLE,
    "owner": {"analyst"},
    "site": {"site's token"},
    "none": set(),
    "anyone": EVERYONE,
}
LINES = Path(__file__).with_name("who_may.txt").read_text().splitlines()
ROWS = [line.split() for line in LINES if line and not line.startswith("#")]
TABLE = {name: dict(cell.split(":") for cell in cells) for name, *cells in ROWS}
# These answer everyone, with only what each may see.
SIFTED = {
    "networks-list": '"district"',
    "sites-list|ground-motion-(list|changes)": "XX.SCH",
    "(events|sources|monitors|shakings|series|surveys|studies|study-runs|plans)-list": r":\[\{",
    "events-completeness": '"event_count":[1-9]',
    "events-export|.*/(catalogs|contributors)": "district",
}
# What must be in no answer to these callers: sites that were not chosen, and members' addresses
_OTHER_SITES = "|".join(rf"\b{code[3:]}\b" for code in CODES if code != "XX.SCH")
_ADDRESSES = r"\w+@district\.example\.org"
WITHHELD = {
    "regulator": rf"{_OTHER_SITES}|(?!regulator@)\b{_ADDRESSES}",
    "regulator's token": f"{_OTHER_SITES}|{_ADDRESSES}",
    **dict.fromkeys(["stranger", "site's token", "nobody"], _ADDRESSES),
}


@pytest.fixture(autouse=True)
def undrawn_figures(monkeypatch):
    """A report's pictures take a second for each caller, and show nothing of who may have it."""
    monkeypatch.setattr(paper, "_as_image", lambda figure: Spacer(0, 0))


def allowed(route, word, is_public):
    who = set(WHO[word.rstrip("!")])
    if is_public and word.startswith(("public", "regulator")):
        who |= EVERYONE
    if word.endswith("!"):
        who.discard("nobody")
    if route.takes_tokens:
        who.discard("site's token")
        if word.startswith("regulator"):
            who.add("regulator's token")
    return who


def request_of(route, method, furnished):
    """Forms are empty, but for what a route must read before it knows whose right to ask."""
    address, (verb, _, button) = route.address(furnished), method.partition("+")
    minute = {"start": "2025-03-04T12:00:00Z", "end": "2025-03-04T12:01:00Z"}
    if verb == "GET":
        return verb, address
    if route.name == "upload":
        body = protocol.pack_upload(protocol.Upload("test", ()))
        return verb, address, body, protocol.CONTENT_TYPE
    if "fdsnws" in route.name:
        return verb, route.form, "XX SCH * * 2025-03-04T12:00:00 2025-03-04T12:01:00", "text/plain"
    if route.methods is None:
        form = {"site": furnished.rows["sites/pk"]} if route.name == "limits" else {}
        pressed = {button: "1"} if button else {}
        return verb, address, form | pressed, "application/x-www-form-urlencoded"
    new = {"network": "district", "name": "New"}
    bodies = {
        "events-list": {"network": "district", **minute},
        "monitors-(list|preview)": new | {"sensors": ["XX.SCH", "XX.RDG"], **minute},
        "shakings-list": {"monitor": furnished.rows["monitors/pk"], "time": minute["start"]},
        "series-list": new
        | {"kind": "rainfall", "readings": [{"time": minute["start"], "value_mm": 1}]},
        "surveys-list": new,
        "studies-list": new | {"survey": furnished.rows["surveys/id"], "polarization": {}},
    }
    return verb, address, _of(route, bodies) or {}


def _of(route, by_pattern):
    return next((one for name, one in by_pattern.items() if re.fullmatch(name, route.name)), None)


def is_let_in(route, method, answer):
    """Whoever is told that a form is wrong has got past the door. A reader must get the thing."""
    if answer.status in (401, 403, 404) or "sign-in/?next" in answer.headers.get("Location", ""):
        return route.name == "home"
    if answer.status == 204 and "fdsnws" in route.name:
        return False
    if method != "GET":
        return answer.status != 405
    return answer.status < 400 and bool(re.search(_of(route, SIFTED) or "", answer.text))


def withheld_in(answer, route, who):
    """A secret link is for its holder, and a file's bytes may spell anything."""
    is_text = re.search("text|json|xml", answer.headers.get("Content-Type", ""))
    if who in WITHHELD and is_text and "secret" not in route.blanks:
        return re.findall(WITHHELD[who], answer.text)[:3]
    return []


def faults_of(route, furnished, callers, is_public):
    if not (row := TABLE.get(route.name)):
        yield f"{route.name} is not in the table"
        return
    unlisted = [] if route.methods else [m for m in ("GET", "POST") if m not in row]
    for method in [*row, *unlisted]:
        request = request_of(route, method, furnished)
        may = allowed(route, row.get(method) or next(iter(row.values())), is_public)
        for who, caller in callers.items():
            answer = caller.send(*request)
            is_in = is_let_in(route, method, answer)
            said = f"{route.name} {method} as {who}: {answer.status}"
            if answer.status >= 500 or (is_in and who not in may):
                yield f"{said}, and should be refused"
            elif method in row and who in may and not is_in:
                yield f"{said}, and should be served: {answer.text[:150]!r}"
            elif answer.written and (method not in row or method == "GET" or who not in may):
                yield f"{said}, and changed {answer.written}"
            elif told := withheld_in(answer, route, who):
                yield f"{said}, and was told {told}"


def test_the_table_has_each_route_once_with_its_methods():
    assert sorted(name for name, *_ in ROWS) == sorted(route.name for route in routes())
    described = {route.name: route.methods for route in routes() if route.methods}
    assert {name: set(TABLE[name]) for name in described} == described


def test_each_route_serves_exactly_those_who_may(furnished, network, site):
    callers = {role: Caller(person(role)) for role in ROLES} | {
        "stranger": Caller(stranger()),
        "site's token": Caller(token=SiteToken.issue(site=site)),
        "regulator's token": Caller(token=regulators_token(network)),
        "nobody": Caller(),
    }
    faults = [one for route in routes() for one in faults_of(route, furnished, callers, False)]
    assert not faults, "\n".join(faults)


def test_making_a_network_public_opens_only_what_the_table_says(furnished, network):
    network.is_public = True
    network.save()
    callers = {"stranger": Caller(stranger()), "nobody": Caller()}
    faults = [one for route in routes() for one in faults_of(route, furnished, callers, True)]
    assert not faults, "\n".join(faults)
