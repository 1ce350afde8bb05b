"""docker-compose.yml's own commands, settings and health checks, as local processes."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import requests
import yaml

from tests.support.installation import free_port, wait_until

SERVICES = yaml.safe_load(Path(__file__).parents[2].joinpath("docker-compose.yml").read_text())[
    "services"
]
OURS = {name: one for name, one in SERVICES.items() if one.get("build") == "."}
SETTINGS = {
    name: re.sub(r"\$\{RSN_DOMAIN.*?\}", "rsn.example.org", value).partition("${")[0]
    for name, value in OURS["web"]["environment"].items()
    if name.startswith("RSN_")  # The database and the broker are those under test.
}


def test_every_service_has_a_health_check_and_no_privileges():
    for service in SERVICES.values():
        assert (service["cap_drop"], "test" in service["healthcheck"]) == (["ALL"], True)
    assert [name for name, one in SERVICES.items() if "ports" in one] == ["proxy"]


def test_djangos_checks_for_deployment_are_clean(installation):
    del installation.env["DJANGO_ALLOW_ASYNC_UNSAFE"]  # The browser tests'
    printed = installation.run("check", "--deploy", "--fail-level", "WARNING", **SETTINGS)
    assert "no issues" in printed


def test_the_services_start_together_on_nothing_and_become_healthy(installation):
    port = free_port()
    installation.env |= SETTINGS
    for service in OURS.values():
        _, *arguments = shlex.split(service["command"].replace("0.0.0.0", "127.0.0.1"))
        installation.start(*arguments, "--port", port)
    _, _, *of_web = (one.replace("8000", str(port)) for one in OURS["web"]["healthcheck"]["test"])
    check = [sys.executable, *of_web]
    wait_until(
        lambda: not subprocess.run(check, capture_output=True).returncode, "it is up", 180, 1
    )
    roles = "SELECT DISTINCT role FROM operations_process"
    wait_until(lambda: len(installation.query(roles)) == len(OURS), "all have started")
    assert "scheduler" in installation.run(*OURS["scheduler"]["healthcheck"]["test"][2:])

    url, host = f"http://127.0.0.1:{port}/sign-in/", {"Host": "rsn.example.org"}
    inside = requests.get(f"http://127.0.0.1:{port}/metrics", headers={"Host": "web:8000"})
    assert inside.status_code == 401
    plain = requests.get(url, headers=host, allow_redirects=False)
    assert plain.headers["Location"] == "https://rsn.example.org/sign-in/"
    proxied = requests.get(url, headers=host | {"X-Forwarded-Proto": "https"})
    assert "max-age=31536000" in proxied.headers["Strict-Transport-Security"]
    assert "Secure" in proxied.headers["Set-Cookie"]
