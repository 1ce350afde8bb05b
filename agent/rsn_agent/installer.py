"""Installs the RSN site agent from a server's own copy, enrols it and starts it.

The server hands out this file as /agent/install.py. It uses only the standard library, and syntax
so old that any Python 3 gets as far as being told that it is too old.
"""

# ruff: noqa: UP032, UP036

import argparse
import hashlib
import json
import os
import re
import signal
import ssl
import subprocess
import sys
import tempfile
import urllib.parse
import urllib.request
from http.client import HTTPException
from pathlib import Path

_PASSED_ON = (
    "server",
    "code",
    "site",
    "folder",
    "seedlink",
    "interval",
    "store-mb",
    "budget-mb",
    "proxy",
    "ca-file",
)
_LARGEST_DOWNLOAD_BYTES = 20 * 1000 * 1000


class InstallError(Exception):
    """Its text names the cause and the cure."""


def main() -> int:
    if sys.version_info < (3, 11):
        found = "{}.{}".format(*sys.version_info[:2])
        _say("The agent needs Python 3.11 or later, and this is {}. Install it.".format(found))
        return 1
    try:
        return _install(_parser().parse_args())
    except (InstallError, OSError) as error:
        _say(str(error))
    except KeyboardInterrupt:
        _say("Stopped.")
    return 1


def _parser() -> argparse.ArgumentParser:
    text = "Install the RSN site agent. Without --code, upgrade it or change its settings."
    parser = argparse.ArgumentParser(prog="install.py", description=text)
    for name in _PASSED_ON:
        parser.add_argument("--" + name, help="as for rsn-agent enrol")
    parser.add_argument("--thrifty", action=argparse.BooleanOptionalAction)
    parser.add_argument("--home", type=Path, default=_default_home(), help="default: %(default)s")
    parser.add_argument("--no-service", action="store_true", help="run in this window instead")
    return parser


def _default_home() -> Path:
    if sys.platform == "win32":
        import ctypes

        is_administrator = ctypes.windll.shell32.IsUserAnAdmin()
        return Path(os.environ["PROGRAMFILES" if is_administrator else "LOCALAPPDATA"], "rsn-agent")
    if os.geteuid() == 0:
        return Path("/opt/rsn-agent")
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local/share", "rsn-agent")


def _install(arguments: argparse.Namespace) -> int:
    home = arguments.home.expanduser().absolute()
    state = home / "state"
    saved = _saved_settings(state / "agent.toml")
    if not saved and not (arguments.code and (arguments.folder or arguments.seedlink)):
        needed = "Give --code from the site's page, and --folder or --seedlink."
        raise InstallError("No agent is enrolled in {}. {}".format(home, needed))
    server, proxy, ca_file = (
        getattr(arguments, name) or saved.get(name) for name in ("server", "proxy", "ca_file")
    )
    if not server or not re.match("https?://", server):
        raise InstallError("Give --server, an address like https://example.org.")
    python = _install_wheel(home, server.rstrip("/"), proxy, ca_file)
    agent, place = [python, "-m", "rsn_agent"], ["--state", str(state)]
    if subprocess.call([*agent, "enrol", *place, *_flags(arguments)]):
        return 1
    if subprocess.call([*agent, "check", *place]):
        _say("Mend what is marked above. The agent starts all the same, and keeps trying.")
    _say("To check it later: " + subprocess.list2cmdline([*agent, "check"]))
    if not arguments.no_service and not subprocess.call([*agent, "service", "install", *place]):
        return 0
    command = [*agent, "run", *place]
    _say("No service is installed, so the agent runs here until this window closes.")
    _say("To start it again: " + subprocess.list2cmdline(command))
    if sys.platform != "win32":
        os.execv(python, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # The agent hears it too, and stops cleanly.
    return subprocess.call(command)


def _saved_settings(path: Path) -> "dict[str, str]":
    import tomllib

    try:
        return tomllib.loads(path.read_text("utf-8-sig")) if path.exists() else {}
    except ValueError as error:
        raise InstallError("{} is not TOML in UTF-8: {}.".format(path, error)) from error


def _flags(arguments: argparse.Namespace) -> "list[str]":
    values = [(name, getattr(arguments, name.replace("-", "_"))) for name in _PASSED_ON]
    flags = ["--{}={}".format(name, value) for name, value in values if value is not None]
    if arguments.thrifty is not None:
        flags.append("--thrifty" if arguments.thrifty else "--no-thrifty")
    return flags


def _install_wheel(home: Path, server: str, proxy: "str | None", ca_file: "str | None") -> str:
    """Returns the Python that has the agent."""
    context = _trust(ca_file)
    environment = dict(os.environ)
    if proxy:
        for name in ("http_proxy", "https_proxy", "HTTP_PROXY", "HTTPS_PROXY"):
            environment[name] = _escaped(proxy)
    name, wheel = _download(server, proxy and _escaped(proxy), context)
    _say("Installing {} in {}.".format(name, home))
    python = home / ("venv/Scripts/python.exe" if sys.platform == "win32" else "venv/bin/python")
    is_upgrade = python.exists() and python.with_name("pip" + python.suffix).exists()
    if not is_upgrade and subprocess.call([sys.executable, "-m", "venv", str(home / "venv")]):
        cure = "Check that you may write there. Debian and Ubuntu need the package python3-venv."
        raise InstallError("Cannot make a virtual environment in {}. {}".format(home, cure))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(wheel)
        if ca_file:
            bundle = Path(folder, "authorities.pem")
            bundle.write_text("".join(map(ssl.DER_cert_to_PEM_cert, context.get_ca_certs(True))))
            environment["PIP_CERT"] = str(bundle)
        pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        # pip would keep an installed agent that has the same version number.
        for extra in [["--prefer-binary"]] + [["--force-reinstall", "--no-deps"]] * is_upgrade:
            if subprocess.call([*pip, *extra, str(Path(folder, name))], env=environment):
                cure = "It must reach a Python package index. The code has not been used."
                raise InstallError("pip could not install the agent, as it says above. " + cure)
    return str(python)


def _trust(ca_file: "str | None") -> ssl.SSLContext:
    context = ssl.create_default_context()
    context.verify_flags &= ~ssl.VERIFY_X509_STRICT
    try:
        if ca_file and b"-----BEGIN" in Path(ca_file).read_bytes():
            context.load_verify_locations(ca_file)
        elif ca_file:
            context.load_verify_locations(cadata=Path(ca_file).read_bytes())
    except (OSError, ValueError) as error:
        raise InstallError("Cannot use the authority {}: {}.".format(ca_file, error)) from error
    return context


def _escaped(proxy: str) -> str:
    scheme, rest = proxy.split("://", 1) if re.match(r"\w+://", proxy) else ("http", proxy)
    login, at, host = rest.rpartition("@")
    parts = [urllib.parse.quote(urllib.parse.unquote(part), "") for part in login.split(":", 1)]
    return scheme + "://" + ":".join(parts) + at + host


def _download(server: str, proxy: "str | None", context: ssl.SSLContext) -> "tuple[str, bytes]":
    opener = urllib.request.build_opener(
        urllib.request.ProxyHandler({"http": proxy, "https": proxy} if proxy else None),
        urllib.request.HTTPSHandler(context=context),
    )

    def fetch(name: str) -> bytes:
        with opener.open(server + "/agent/" + name, timeout=60) as response:
            return bytes(response.read(_LARGEST_DOWNLOAD_BYTES))

    try:
        offer = json.loads(fetch("wheel"))
        if not re.fullmatch(r"rsn_agent-[\w.+-]+\.whl", offer["name"]):
            raise ValueError("it offers something else")
        wheel = fetch(offer["name"])
        if hashlib.sha256(wheel).hexdigest() != offer["sha256"]:
            raise ValueError("it was changed on the way")
    except (OSError, HTTPException, ValueError, LookupError, TypeError) as error:
        raise InstallError("Cannot get the agent from {}: {}.".format(server, error)) from error
    return offer["name"], wheel


def _say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


if __name__ == "__main__":
    sys.exit(main())
