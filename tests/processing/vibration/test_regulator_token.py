"""A regulator's token on every route that the server has."""

import io
import re

from django.test import Client
from django.urls import get_resolver
from pypdf import PdfReader

from tests.support.people import client_of, member, post
from tests.support.records import add_limit

NETWORK = "/api/v1/networks/district/"
DAY = "first_day=2025-03-04&last_day=2025-03-04"
WINDOW = "starttime=2025-03-04T12:00:00&endtime=2025-03-04T12:00:05"
QUERIES = {
    "(compliance|compliance-report|coverage)/$": DAY,
    "dataselect/1/query": WINDOW,
    "station/1/query": "level=channel&format=text",
}


def every_path(record, limit):
    """Each route, with the names of this record, its site, its event and its limit in it."""
    known = {"slug": ["district"], "code": [record.site.code], "pk": [limit.pk]}
    known["id"] = [record.public_id, record.event.public_id]
    resolver = get_resolver()
    for name in resolver.reverse_dict:
        for forms, *_ in resolver.reverse_dict.getlist(name):
            for form, blanks in forms:
                for n in (0, -1):
                    yield "/" + form % {one: known.get(one, [1])[n] for one in blanks}


def text_of(reply):
    content = reply.getvalue()
    if content.startswith(b"%PDF"):
        return " ".join(page.extract_text() for page in PdfReader(io.BytesIO(content)).pages)
    return content.decode(errors="replace")


def test_it_reads_its_sites_records_and_nothing_else(event, network):
    ours, other = (network.records.get(site__code=code) for code in ("XX.SCH", "XX.RDG"))
    paths = {one: set(every_path(one, add_limit(one.site, level_mm_s=5))) for one in (ours, other)}
    manager = client_of(member(network, "manager"))
    made = post(manager, NETWORK + "regulator-tokens/", name="EPA", sites=["XX.SCH"]).json()
    token = Client(headers={"Authorization": f"Bearer {made['secret']}"})
    served = set()
    # The API's own description is slow to make, and is everyone's.
    for path in sorted(one for one in paths[ours] | paths[other] if "schema" not in one):
        query = next((text for end, text in QUERIES.items() if re.search(end, path)), "")
        if (reply := token.get(f"{path}?{query}")).status_code == 200:
            assert path in paths[ours], path
            assert not re.search(rf"\bRDG\b|{other.public_id}", text_of(reply)), path
            if Client().get(f"{path}?{query}").status_code != 200:
                served.add(path.replace(ours.public_id, "ID"))
        if path.startswith("/api/v1/") and path in paths[ours]:
            for write in (token.post, token.patch, token.delete):
                assert write(path).status_code >= 400, path
    limit = ours.site.limits.get().pk
    of_a_record = "", "versions/", "waveform/", "responses/", "report/"
    of_the_network = "compliance/", "compliance-report/", "coverage/", "site-law/", "limits/"
    assert served == {
        "/api/v1/ground-motion/changes/",
        *(f"/api/v1/ground-motion/ID/{end}" for end in of_a_record),
        *(NETWORK + end for end in ("", *of_the_network, f"limits/{limit}/", "thresholds/XX.SCH/")),
        # Its own sites' sensors and responses
        *("/api/v1/sites/XX.SCH/", NETWORK + "sites/", NETWORK + "sites/XX.SCH/"),
        *("/fdsnws/station/1/query", "/fdsnws/station/1/queryauth"),
    }
