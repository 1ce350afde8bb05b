"""The `rsn-agent` command."""

import argparse
import logging
import signal
import threading
from pathlib import Path
from typing import Any

from rsn_agent import __version__
from rsn_agent.agent import Agent
from rsn_agent.errors import AgentError
from rsn_agent.settings import SETTINGS_FILE, AgentSettings, read_settings_file

log = logging.getLogger("rsn_agent")

_REQUIRED = ("server", "token", "state", "folder")
# An upload still unanswered after this is abandoned. The next start sends it again.
_STOP_WAIT_S = 3


def main(argv: list[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.INFO)
    try:
        _run(_settings(arguments), arguments.once)
    except AgentError as error:
        log.error("%s", error)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rsn-agent", description="Send a site's recordings to an RSN server."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    add = commands.add_parser("run", help="follow a folder of miniSEED and send it").add_argument
    add("--server", metavar="URL", help="the server's address, like https://example.org")
    add("--token", metavar="T", help="this site's token")
    add("--state", metavar="DIR", type=Path, help="where the agent notes what it has sent")
    add("--folder", metavar="DIR", type=Path, help="where the recorder writes miniSEED")
    add("--once", action="store_true", help="send what there is, answer open requests and exit")
    add("--interval", metavar="S", type=float, help="seconds between uploads (default: 10)")
    add(
        "--settings",
        metavar="FILE.toml",
        type=Path,
        help=f"a file of these options (default: {SETTINGS_FILE} in the state folder)",
    )
    return parser


def _settings(arguments: argparse.Namespace) -> AgentSettings:
    options: dict[str, Any] = {"interval": AgentSettings.interval_s}
    try:
        if arguments.settings:
            options |= read_settings_file(arguments.settings)
        elif arguments.state and (arguments.state / SETTINGS_FILE).exists():
            options |= read_settings_file(arguments.state / SETTINGS_FILE)
    except OSError as error:
        raise AgentError(f"Cannot use the state folder {arguments.state}: {error}.") from error
    options |= {name: value for name, value in vars(arguments).items() if value is not None}
    if missing := [f"--{name}" for name in _REQUIRED if name not in options]:
        raise AgentError(f"Give {' and '.join(missing)}, as a flag or in the settings file.")
    return AgentSettings(
        **{name: options[name] for name in _REQUIRED}, interval_s=options["interval"]
    )


def _run(settings: AgentSettings, once: bool) -> None:
    """Work in a thread, so that a signal is heard even while the network hangs."""
    stop = threading.Event()
    failures: list[Exception] = []

    def work() -> None:
        try:
            with Agent(settings) as agent:
                if once:
                    agent.sync(final=True, stop=stop)
                else:
                    agent.run(stop)
        except Exception as error:
            failures.append(error)

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *_: stop.set())
    worker = threading.Thread(target=work, daemon=True)
    worker.start()
    while worker.is_alive() and not stop.is_set():
        worker.join(0.5)
    worker.join(_STOP_WAIT_S)
    if failures:
        raise failures[0]
    if once and stop.is_set():
        raise AgentError("Stopped before everything was sent. The next run goes on from here.")
