import ctypes
import socket
import struct
import sys
from contextlib import ExitStack
from io import BytesIO

import pytest
import requests
from django.core.wsgi import get_wsgi_application
from django.test import RequestFactory

from demo.networks import station_table
from rsn.server.dropped_links import guarded
from rsn_agent import protocol
from stations.ingest.admission import MOST_IN_HAND
from tests.support.installation import free_port, is_up, wait_until
from tests.support.people import PASSWORD, member
from tests.support.reference import missing

IMPATIENT_SERVER = """
from rsn.server import dropped_links, processes
dropped_links.SILENT_S, dropped_links.PROBES = 1, 1
processes.run("web", "127.0.0.1", {})
"""
_SO_ATTACH_FILTER, _RETURN = 26, 6


def go_dead(link):
    """As a modem does: it takes no more packets, and says nothing."""
    keep_nothing = ctypes.create_string_buffer(struct.pack("HBBI", _RETURN, 0, 0, 0))
    program = struct.pack("HP", 1, ctypes.addressof(keep_nothing))
    link.setsockopt(socket.SOL_SOCKET, _SO_ATTACH_FILTER, program)


def test_uploads_whose_links_go_dead_give_up_their_places(installation, tmp_path):
    if sys.platform != "linux":
        missing("A socket that plays dead needs Linux.")
    (tmp_path / "sites.csv").write_text(station_table())
    installation.run("import", "stations", tmp_path / "sites.csv", "--network", "mine")
    token = installation.run("token", "site", "XX.SCH").strip()
    port, body = free_port(), protocol.pack_upload(protocol.Upload("test"))
    headers = {"Authorization": f"Bearer {token}", "Content-Type": protocol.CONTENT_TYPE}
    headers |= {"Host": "localhost", "Content-Length": str(len(body))}
    lines = [f"POST {protocol.UPLOAD_PATH} HTTP/1.1", *map(": ".join, headers.items()), "", ""]
    url = f"http://127.0.0.1:{port}"
    installation.start("shell", "-v0", "-c", IMPATIENT_SERVER.format(port))
    wait_until(lambda: is_up(url), "the server answers")

    def status():
        return requests.post(url + protocol.UPLOAD_PATH, body, headers=headers).status_code

    with ExitStack() as stack:
        links = []
        while status() == 200:
            assert len(links) < 2 * MOST_IN_HAND
            links.append(stack.enter_context(socket.create_connection(("127.0.0.1", port))))
            links[-1].sendall("\r\n".join(lines).encode() + body[:9])
        assert status() == 429
        for link in links:
            go_dead(link)
        wait_until(lambda: status() == 200, "there is room again", 60)


@pytest.mark.parametrize(("lacking", "status"), [(0, "302"), (1, "408")])
def test_the_first_part_of_a_form_is_not_taken_for_the_whole(
    transactional_db, network, lacking, status
):
    email, secret = member(network, "viewer").email, "a" * 32
    form = f"csrfmiddlewaretoken={secret}&username={email}&password={PASSWORD}&note=0.55"
    factory = RequestFactory(HTTP_COOKIE=f"csrftoken={secret}")
    environ = factory.post("/sign-in/", form, "application/x-www-form-urlencoded").environ
    environ["wsgi.input"], said = BytesIO(form.encode()[: len(form) - lacking]), []
    guarded(get_wsgi_application())(environ, lambda line, headers: said.append(line[:3]))
    assert said == [status]
