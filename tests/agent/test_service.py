"""Against stand-ins for the system's commands: no test installs a service."""

import shutil
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from rsn_agent import service
from rsn_agent.errors import AgentError

ANALYZE, COPY = shutil.which("systemd-analyze"), shutil.which("cp")


@pytest.fixture
def calls(tmp_path, monkeypatch):
    log = tmp_path / "calls"
    for name in ("systemctl", "loginctl", "schtasks", "icacls"):
        keep = f'[ "$1" != /Create ] || {COPY} "$5" "{tmp_path}/kept.xml"'
        (tmp_path / name).write_text(f'#!/bin/sh\necho {name} "$@" >> "{log}"\n{keep}\n')
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path))
    monkeypatch.setattr(service, "_SYSTEMD_RUNNING", tmp_path)
    monkeypatch.setattr(service, "_SYSTEM_UNITS", tmp_path / "systemd" / "system")
    return lambda: log.read_text().splitlines()


@pytest.mark.parametrize(("user", "systemctl"), [(0, "systemctl"), (1000, "systemctl --user")])
def test_a_unit_is_written_started_and_removed(tmp_path, calls, monkeypatch, user, systemctl):
    monkeypatch.setattr("os.geteuid", lambda: user)
    state = tmp_path / '100% "my" $HOME'
    service.install(state, state / "agent.toml")
    (unit,) = tmp_path.glob(f"systemd/{'user' if user else 'system'}/rsn-agent.service")
    assert f'"--state" "{tmp_path}/100%% \\"my\\" $$HOME"' in unit.read_text()
    if ANALYZE:
        verdict = subprocess.run([ANALYZE, "verify", unit], capture_output=True, text=True)
        assert (verdict.returncode, "rsn-agent" in verdict.stderr) == (0, False), verdict.stderr
    assert calls()[-2:] == [f"{systemctl} {verb} {unit.name}" for verb in ("enable", "restart")]
    assert any("enable-linger" in call for call in calls()) == bool(user)
    service.remove()
    assert (unit.exists(), f"{systemctl} disable --now {unit.name}" in calls()) == (False, True)


def test_a_windows_task_runs_without_a_time_limit(tmp_path, calls, monkeypatch):
    monkeypatch.setattr(service, "_IS_WINDOWS", True)
    state = tmp_path / "R&D site"
    service.install(state, state / "agent.toml")
    service.remove()
    task = ElementTree.parse(tmp_path / "kept.xml")
    assert task.findtext(".//{*}Command") == f'"{sys.executable}"'
    assert f'run --state "{state}"' in task.findtext(".//{*}Arguments")
    assert task.findtext(".//{*}ExecutionTimeLimit") == "PT0S"
    verbs = [call.split()[1] for call in calls() if call.startswith("schtasks")]
    assert verbs == ["/Create", "/End", "/Run", "/End", "/Delete"]


def test_a_refusal_and_a_missing_systemd_are_each_named(tmp_path, calls, monkeypatch):
    (tmp_path / "systemctl").write_text("#!/bin/sh\necho Access denied >&2; exit 1\n")
    with pytest.raises(AgentError, match=r"Access denied.*sudo"):
        service.install(tmp_path, tmp_path / "agent.toml")
    monkeypatch.setattr(service, "_SYSTEMD_RUNNING", tmp_path / "absent")
    with pytest.raises(AgentError, match="does not run systemd"):
        service.install(tmp_path, tmp_path / "agent.toml")
