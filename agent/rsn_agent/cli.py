"""The `rsn-agent` command."""

import argparse
import logging
import signal
import sys
import threading
from pathlib import Path
from typing import Any

from rsn_agent import __version__, service
from rsn_agent.agent import Agent
from rsn_agent.check import check
from rsn_agent.enrolment import enrol
from rsn_agent.errors import AgentError
from rsn_agent.settings import (
    OPTIONS,
    SETTINGS_FILE,
    AgentSettings,
    read_settings_file,
    settings_from,
)

log = logging.getLogger("rsn_agent")

# An upload still unanswered after this is abandoned. The next start sends it again.
_STOP_WAIT_S = 3


def main(argv: list[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s", level=logging.INFO)
    # The SeedLink client logs what it then raises, and the agent reports that itself.
    logging.getLogger("seedlink_client").setLevel(logging.ERROR)
    try:
        return int(arguments.action(arguments) or 0)
    except AgentError as error:
        if arguments.command == "run":
            log.error("%s", error)
        else:
            print(error, file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rsn-agent", description="Send a site's recordings to an RSN server."
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)

    def command(name: str, action: Any, text: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=text, description=text)
        added.set_defaults(action=action)
        added.add_argument("--state", metavar="DIR", type=Path, help="the agent's own folder")
        text = f"a file of options (default: {SETTINGS_FILE} in the state folder)"
        added.add_argument("--settings", metavar="FILE.toml", type=Path, help=text)
        return added

    run = command("run", _run, "follow a folder of miniSEED or a SeedLink server, and send it")
    checking = command("check", _check, "test the source, clock, proxy, token and disk")
    enrolling = command("enrol", _enrol, "trade a site's code for a token, and save the settings")
    for each in (run, checking, enrolling):
        _add_options(each)
    for each in (run, checking):
        each.add_argument("--token", metavar="T", help="this site's token")
    run.add_argument("--once", action="store_true", help="send what there is, answer and exit")
    run.add_argument("--resend", action="store_true", help="send all that is held again")
    enrolling.add_argument("--code", help="from the site's page; without it the token is kept")
    enrolling.add_argument(
        "--site", metavar="NET.STA", help="refuse to replace another site's agent"
    )
    serving = command("service", _service, "start the agent whenever the computer starts, or stop")
    serving.add_argument("change", choices=["install", "remove"])
    return parser


def _add_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--server", metavar="URL", help="the server's address, like https://example.org")
    source = parser.add_mutually_exclusive_group().add_argument
    source("--folder", metavar="DIR", type=Path, help="where the recorder writes miniSEED")
    source("--seedlink", metavar="HOST:PORT", help="the digitiser's SeedLink server")
    add("--interval", metavar="S", type=float, help="seconds between uploads (default: 10)")
    add("--store-mb", metavar="N", type=float, help="full-rate data to keep (default: 2000)")
    add("--budget-mb", metavar="N", type=float, help="data for each month (default: 0, no limit)")
    add("--thrifty", action=argparse.BooleanOptionalAction, help="only the vertical, each minute")
    add("--proxy", metavar="URL", help="like http://USER:PASSWORD@HOST:PORT")
    add("--ca-file", metavar="FILE", type=Path, help="your company's certificate authority")


def _settings_path(arguments: argparse.Namespace) -> Path:
    installed = Path(sys.prefix).parent / "state"  # Where the installer puts it
    if not arguments.settings and not arguments.state and (installed / SETTINGS_FILE).exists():
        arguments.state = installed
    if not arguments.settings and not arguments.state:
        raise AgentError("Give --state, the agent's own folder, or --settings.")
    return Path(arguments.settings or arguments.state / SETTINGS_FILE)


def _options(arguments: argparse.Namespace) -> dict[str, Any]:
    path = _settings_path(arguments)
    is_required = arguments.settings and arguments.command != "enrol"
    try:
        saved = read_settings_file(path) if is_required or path.exists() else {}
    except OSError as error:
        raise AgentError(f"Cannot use the state folder {path.parent}: {error}.") from error
    flags = {k: v for k, v in vars(arguments).items() if k in OPTIONS and v is not None}
    if flags.keys() & {"folder", "seedlink"}:
        saved = {k: v for k, v in saved.items() if k not in ("folder", "seedlink")}
    if getattr(arguments, "code", None):
        if saved.get("site") and flags.get("site", saved["site"]) != saved["site"]:
            raise AgentError(
                f"{path} is the agent of {saved['site']}. Give {flags['site']} a folder of its "
                "own, with the installer's --home or with --state."
            )
        # A new command from the site's page says all that there is to say of these.
        saved = {k: v for k, v in saved.items() if k not in ("thrifty", "budget_mb")}
    return saved | flags


def _check(arguments: argparse.Namespace) -> bool:
    findings = check(settings_from(_options(arguments)))
    for finding in findings:
        print(f"{finding.verdict:<8} {finding.subject:<7} {finding.text}")
    return any(finding.verdict == "MEND" for finding in findings)


def _enrol(arguments: argparse.Namespace) -> None:
    path = _settings_path(arguments)
    site = enrol(_options(arguments), arguments.code, path)
    print(f"{site or 'The site'} is enrolled. Its settings are in {path}.")


def _service(arguments: argparse.Namespace) -> None:
    if arguments.change == "remove":
        print(service.remove())
    else:
        state = settings_from(_options(arguments)).state
        print(service.install(state.absolute(), _settings_path(arguments).absolute()))


def _run(arguments: argparse.Namespace) -> None:
    _work(settings_from(_options(arguments)), arguments.once, arguments.resend)


def _work(settings: AgentSettings, once: bool, resend: bool) -> None:
    """Work in a thread, so that a signal is heard even while the network hangs."""
    stop = threading.Event()
    failures: list[Exception] = []

    def work() -> None:
        try:
            with Agent(settings) as agent:
                if resend:
                    agent.resend()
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
