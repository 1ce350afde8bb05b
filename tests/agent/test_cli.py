import signal
import subprocess
import sys
import threading

import pytest

from rsn_agent import __version__
from rsn_agent.decimation import decimate
from tests.support.agent_rig import TOKEN, mseed, plain, recording

COMMAND = [sys.executable, "-m", "rsn_agent"]


def run(*arguments):
    return subprocess.run([*COMMAND, *arguments], capture_output=True, text=True, timeout=60)


def flags(rig, **changes):
    options = {"server": rig.url, "token": TOKEN, "state": rig.state, "folder": rig.folder}
    return ["run", *(f"--{name}={value}" for name, value in (options | changes).items() if value)]


def test_the_version_is_printed():
    assert run("--version").stdout == f"rsn-agent {__version__}\n"


def test_options_come_from_the_state_folders_file_and_flags_win(rig):
    rig.write("a", mseed(recording(10)))
    rig.state.mkdir()
    text = f'server = "{rig.url}/"\ntoken = "stale"\nfolder = "../data"\ninterval = 5\n'
    (rig.state / "agent.toml").write_text(text, "utf-8-sig")
    assert run(*flags(rig, server=None, folder=None), "--once").returncode == 0
    assert rig.received() == plain(decimate([recording(10)]))


@pytest.mark.parametrize(
    ("name", "value", "cause"),
    [
        ("token", "wrong", "does not accept the token"),
        ("token", None, "Give --token"),
        ("server", "127.0.0.1", "must be an address like"),
        ("server", "{url}/elsewhere", "does not answer as an RSN server"),
        ("folder", "{folder}/absent", "Cannot read the folder"),
        ("state", "{folder}/odd.toml", "Cannot use the state folder"),
        ("interval", "nan", "interval must be"),
        ("settings", "{folder}/odd.toml", '"tokn" is not one of'),
    ],
)
def test_a_bad_option_gives_one_message_and_a_failing_exit(rig, name, value, cause):
    rig.write("odd.toml", b'tokn = "x"')
    result = run(*flags(rig, **{name: value and value.format(url=rig.url, folder=rig.folder)}))
    (message,) = result.stderr.splitlines()
    assert (result.returncode, cause in message) == (1, True), message


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_stops_it_cleanly(rig, number):
    started = threading.Event()
    rig.refuse = lambda upload, size: started.set()
    with subprocess.Popen([*COMMAND, *flags(rig)], stderr=subprocess.PIPE, text=True) as process:
        assert started.wait(60)
        process.send_signal(number)
        assert "Traceback" not in process.communicate(timeout=30)[1]
    assert process.returncode == 0
