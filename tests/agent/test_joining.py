"""From the pasted line to live data: the wheel, the installer, enrolling and the check."""

import ast
import importlib.metadata
import os
import subprocess
import sys
import sysconfig
import time
import tomllib
import zipfile
from io import BytesIO
from pathlib import Path

import pytest

from rsn_agent import installer, wheel
from rsn_agent.cli import main
from rsn_agent.segments import SECOND_NS
from rsn_agent.settings import read_settings_file
from tests.support.agent_rig import TOKEN, mseed, recording
from tests.support.reference import PROJECT
from tests.support.seedlink_servers import free_port


def command(rig, name, **changes):
    options = {"server": rig.url, "state": rig.state, "folder": rig.folder}
    options |= {"code": "the-code"} if name == "enrol" else {"token": TOKEN}
    flags = (options | changes).items()
    return main([name, *(f"--{k.replace('_', '-')}={v}" for k, v in flags if v is not None)])


def test_the_wheel_is_the_same_each_time_and_needs_what_the_project_says():
    data = wheel.build()[1]
    assert wheel.build()[1] == data
    (info,) = (p for p in zipfile.Path(BytesIO(data)).iterdir() if p.name.endswith("dist-info"))
    built = importlib.metadata.PathDistribution(info)
    project = tomllib.loads((PROJECT / "agent/pyproject.toml").read_text())["project"]
    assert built.requires == project["dependencies"]
    assert built.metadata["Requires-Python"] == project["requires-python"]
    assert {point.name: point.value for point in built.entry_points} == project["scripts"]


def test_an_old_python_is_told_so(monkeypatch, capsys):
    tree = ast.parse(Path(installer.__file__).read_bytes().decode("ascii"), feature_version=(3, 5))
    assert not any(isinstance(node, ast.JoinedStr) for node in ast.walk(tree))
    monkeypatch.setattr(sys, "version_info", (3, 8, 10))
    assert installer.main() == 1
    assert "Python 3.11 or later, and this is 3.8" in capsys.readouterr().err


def test_the_pasted_line_installs_enrols_and_runs_and_then_upgrades(rig, tmp_path):
    home = tmp_path / "my agent"
    line = f"import urllib.request as u; exec(u.urlopen('{rig.url}/agent/install.py').read())"
    pasted = [sys.executable, "-c", line, "--server", rig.url, "--home", home, "--no-service"]
    # pip finds the agent's dependencies here, and so needs no index.
    environment = os.environ | {"PYTHONPATH": sysconfig.get_path("purelib"), "PIP_NO_INDEX": "1"}
    for number, flags in enumerate([["--code", "the-code", "--folder", "data"], ["--thrifty"]]):
        rig.write(str(number), mseed(recording(10, start_ns=number * 100 * SECOND_NS)))
        rig.uploads.clear()
        with subprocess.Popen([*pasted, *flags], env=environment, cwd=tmp_path) as process:
            deadline_s = time.monotonic() + 120
            while not rig.records() and process.poll() is None and time.monotonic() < deadline_s:
                time.sleep(0.05)
            process.terminate()
        assert (process.returncode, rig.statuses()[0].is_thrifty) == (0, bool(number))
        (installed,) = home.glob("venv/lib/*/site-packages/rsn_agent/cli.py")
        installed.write_text("raise SystemExit('an old version')")
    assert (home / "venv/bin/rsn-agent").exists()


def test_enrolling_saves_the_token_privately_and_works_once(rig, capsys):
    assert command(rig, "enrol", budget_mb=500) == 0
    path = rig.state / "agent.toml"
    saved = read_settings_file(path)
    assert (saved["token"], saved["site"], saved["budget_mb"]) == (TOKEN, "XX.ONE", 500)
    assert path.stat().st_mode & 0o777 == 0o600
    assert command(rig, "enrol") == 1
    assert "leave out --code" in capsys.readouterr().err
    assert read_settings_file(path) == saved
    assert command(rig, "enrol", code=None, folder=None, seedlink="127.0.0.1:1") == 0
    assert read_settings_file(path).keys() ^ saved.keys() == {"folder", "seedlink"}


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"folder": "absent"}, "Cannot read the folder"),
        ({"folder": None}, "either --folder or --seedlink"),
        ({"folder": None, "seedlink": "a:b"}, "SeedLink server must be like"),
        ({"state": "data/a/state"}, "Cannot use the state folder"),
        ({"settings": "data/a/agent.toml"}, "Cannot write the settings file"),
        ({"ca_file": "absent"}, "Cannot read the authority"),
        ({"proxy": "socks5://me:secret@127.0.0.1"}, "proxy must be like"),
        ({"budget_mb": -1}, "budget must be"),
    ],
)
def test_a_mistake_does_not_spend_the_code(rig, capsys, monkeypatch, changes, cause):
    monkeypatch.chdir(rig.write("a", b"").parent.parent)
    assert command(rig, "enrol", **changes) == 1
    (message,) = capsys.readouterr().err.splitlines()
    assert (cause in message, "secret" in message, list(rig.codes)) == (True, False, ["the-code"])


@pytest.mark.parametrize(
    "fault", [None, "token", "proxy", "server", "clock", "source", "stamps", "disk"]
)
def test_the_check_marks_what_is_wrong_and_nothing_else(rig, capsys, fault):
    start_ns = time.time_ns() + (3600 if fault == "stamps" else -20) * SECOND_NS
    path = rig.write(
        "a", mseed(recording(10, 200.0, start_ns), station="TWO" if fault == "source" else "ONE")
    )
    rig.clock_ahead_s = 600 if fault == "clock" else 0
    nowhere = f"http://127.0.0.1:{free_port()}"
    wrong = {"token": {"token": "x"}, "disk": {"state": path / "state"}}
    wrong |= {"proxy": {"proxy": nowhere}, "server": {"server": nowhere}}
    with rig.agent():
        assert command(rig, "check", **wrong.get(fault, {})) == bool(fault)
    lines = [line.split() for line in capsys.readouterr().out.splitlines()]
    assert [words[1] for words in lines if words[0] == "MEND"] == [fault] * bool(fault)
