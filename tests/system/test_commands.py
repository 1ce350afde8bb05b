import os
import signal
import socket

import pytest
import requests

from demo.networks import station_table
from tests.support.installation import descendants, is_running, is_up, wait_until
from tests.support.people import PASSWORD


def test_a_server_is_set_up_from_nothing_and_bad_input_is_refused(installation, tmp_path):
    run, refusal = installation.run, installation.refusal
    (tmp_path / "sites.csv").write_text(station_table())
    run("import", "stations", tmp_path / "sites.csv", "--network", "mine")
    add = ("user", "add", "Ana@Example.org", "--network", "mine", "--role", "regulator")
    assert "too short" in refusal(*add, input="abc\n")
    assert "no site 'XX.NO'" in refusal(*add, "--site", "XX.NO", input=PASSWORD)
    assert installation.query("SELECT count(*) FROM accounts_user") == [(0,)]
    assert "regulator in mine" in run(*add, "--site", "XX.SCH", input=PASSWORD)
    assert run("token", "site", "XX.SCH").count("\n") == 1
    token = run("token", "user", "ana@example.org").strip()

    server, url = installation.serve()
    signed = {"Authorization": f"Bearer {token}"}
    sites = requests.get(f"{url}/api/v1/sites/", headers=signed)
    assert [site["code"] for site in sites.json()["results"]] == ["XX.SCH"]
    for method, path, status in (
        ("PATCH", "api/v1/account/", 411),
        ("POST", "fdsnws/station/1/query", 400),
    ):
        in_chunks = iter([b"{}"])
        reply = requests.request(method, f"{url}/{path}", data=in_chunks, headers=signed)
        assert (reply.status_code, "cannot be chunked" in reply.text) == (status, True)
    assert requests.get(f"{url}/static/leaflet/leaflet.js").ok
    assert "already in use" in refusal("serve", "--port", url.rpartition(":")[2])
    children = descendants(server.pid)
    server.send_signal(signal.SIGINT)
    assert server.wait(30) == 0
    assert len(children) >= 4
    assert not any(map(is_running, children))
    assert installation.query("SELECT role FROM operations_process WHERE role = 'web'") == []


def test_the_server_revives_its_processes_and_they_end_if_it_is_killed(installation):
    server, url = installation.serve()

    def schedulers():
        return {pid for pid, command in descendants(server.pid).items() if "scheduler" in command}

    [first] = schedulers()
    os.kill(first, signal.SIGKILL)
    wait_until(lambda: schedulers() - {first}, "the scheduler is started again")
    children = descendants(server.pid)
    server.kill()
    wait_until(lambda: not any(map(is_running, children)), "the children end")
    assert not is_up(url)


@pytest.mark.parametrize(
    ("setting", "cause"),
    [
        ({"DATABASE_URL": "mysql://user:secret@127.0.0.1/db"}, "DATABASE_URL must start with"),
        ({"CELERY_BROKER_URL": "nonsense"}, "CELERY_BROKER_URL must start with"),
        ({"RSN_DEBUG": "perhaps"}, "RSN_DEBUG must be one of"),
        ({"RSN_HOME": __file__}, "cannot be used as a folder"),
    ],
)
def test_a_bad_setting_is_refused_by_name(installation, setting, cause):
    message = installation.refusal("token", "site", "XX.A", **setting)
    assert cause in message
    assert "secret" not in message
    assert not installation.home.exists()


def test_a_database_that_does_not_answer_is_named_as_the_cause(installation):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"postgres://127.0.0.1:{ours.getsockname()[1]}/rsn"
        assert "database cannot be used" in installation.refusal("serve", DATABASE_URL=address)
