"""Whatever the OpenAPI description holds. RSN_API_ROUNDS makes the walk longer."""

import json
import os
import random
import re
from urllib.parse import urlencode

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.validation import validate_schema
from jsonschema import Draft4Validator
from jsonschema.exceptions import best_match

from demo.district import MINES
from rsn import outbound
from stations import sharing
from stations.members import give_role
from tests.support.api_requests import Inventor, as_json_schema
from tests.support.callers import person
from tests.support.people import client_of, stranger

ROUNDS = int(os.environ.get("RSN_API_ROUNDS", "8"))
HERE = {"latitude": MINES[0].latitude, "longitude": MINES[0].longitude, "elevation_m": 300}
KNOWN = HERE | {
    "slug": "district",
    "network": "district",
    "site": "XX.SCH",
    "code": "XX.SCH",
    "name": "A name",
    "start": "2025-01-01T00:00:00Z",
    "end": "2025-01-01T00:01:00Z",
    "address": "someone@example.org",
    "offered_to": "rival",
    "outline": [
        [HERE["latitude"] + n, HERE["longitude"] + e] for n, e in ((0, 0), (0.1, 0), (0, 0.1))
    ],
    "vp_km_s": 6,
    "vs_km_s": 3.4,
    "counts_per_volt": 1e6,
}


@pytest.fixture(scope="module")
def schema():
    GENERATOR_STATS.reset()
    described = SchemaGenerator().get_schema(public=True)
    assert not GENERATOR_STATS, "The warnings are in the standard error."
    return json.loads(json.dumps(described, default=str))


@pytest.fixture
def admin(furnished, site, monkeypatch):
    """The client of someone with every right, in a network that has one of everything."""

    def unresolved(host, port):
        raise OSError("No name is resolved in this test.")

    monkeypatch.setattr(outbound, "resolve", unresolved)
    user = person("admin")
    give_role(user, site.network, "viewer")
    stranger()
    sharing.offer(site, "rival", user)
    client = client_of(user)
    client.raise_request_exception = False
    return client


def operations(schema):
    return [(p, m.upper(), one) for p, route in schema["paths"].items() for m, one in route.items()]


def address_of(path, client, furnished):
    """Each parameter names a row of the list above it, where there is one."""
    while found := re.search(r"\{(\w+)\}", path):
        above, name = path[: found.start()], found[1]
        value = furnished.rows.get(f"{above.split('/')[-2]}/{name}")
        if value is None:
            reply = client.get(above)
            rows = reply.json().get("results") if reply.status_code == 200 else None
            value = KNOWN.get(name) or (rows[0].get(name, 1) if rows else 1)
        path = f"{above}{value}{path[found.end() :]}"
    return path


def send(client, inventor, method, address, operation):
    query = {
        one["name"]: inventor.value(one["schema"], one["name"])
        for one in operation.get("parameters", ())
        if one["in"] == "query" and (one.get("required") or inventor.wants(one["name"]))
    }
    address += "?" + urlencode(query, doseq=True, errors="replace")
    bodies = operation.get("requestBody", {}).get("content", {})
    if not bodies:
        return client.generic(method, address), address
    body = inventor.value(next(iter(bodies.values()))["schema"])
    is_form = "application/json" not in bodies
    if isinstance(body, dict) and (is_form or any(map(_is_file, body.values()))):
        parts = {k: v if _is_file(v) else str(v).encode(errors="replace") for k, v in body.items()}
        data, kind = encode_multipart(BOUNDARY, parts), MULTIPART_CONTENT
    else:
        data, kind = json.dumps(body, default=str), "application/json"
    return client.generic(method, address, data, kind), f"{address} {body!r:.600}"


def _is_file(value):
    return isinstance(value, SimpleUploadedFile)


def fault_of(reply, operation, components):
    status = reply.status_code
    if status >= 500:
        return f"{status} {reply.exc_info and reply.exc_info[1]!r}"
    promised = operation["responses"].get(str(status) if status < 400 else "4XX")
    if promised is None:
        return f"{status} is not described"
    shape = promised.get("content", {}).get("application/json")
    if not shape or reply.get("Content-Type") != "application/json":
        return None
    whole = as_json_schema(shape["schema"]) | {"components": components}
    error = best_match(Draft4Validator(whole).iter_errors(reply.json()))
    return error and f"{status} {error.json_path}: {error.message:.200}"


def test_the_description_is_valid_and_the_index_lists_the_same_routes(schema):
    validate_schema(schema)
    routes = Client().get("/api/v1/").json()["routes"]
    listed = {(path, method) for path, methods in routes.items() for method in methods}
    assert listed == {(path, method) for path, method, _ in operations(schema)}


def test_generated_requests_bring_no_server_error_and_answers_are_as_described(
    schema, admin, furnished
):
    components = as_json_schema(schema["components"])
    faults, succeeded = {}, set()
    for path, method, operation in operations(schema):
        inventor = Inventor(schema, KNOWN, random.Random(f"{method} {path}"))
        address = address_of(path, admin, furnished)
        has_input = "requestBody" in operation or any(
            one["in"] == "query" for one in operation.get("parameters", ())
        )
        for turn in range(ROUNDS if has_input else 1):
            inventor.wildness = (0, 0.1, 0.25, 0.5)[turn % 4]
            with transaction.atomic():
                reply, sent = send(admin, inventor, method, address, operation)
                transaction.set_rollback(True)
            if fault := fault_of(reply, operation, components):
                faults.setdefault(f"{method} {path}: {fault}", sent)
            if reply.status_code < 300:
                succeeded.add((path, method))
    assert not faults, "\n".join(f"{fault}\n    {sent!a}" for fault, sent in faults.items())
    # Or the walk would prove nothing: refusals at the door reach none of the code behind it.
    assert len(succeeded) > 0.7 * len(operations(schema))
