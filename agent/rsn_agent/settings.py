"""The agent's settings, and the file that may hold them."""

import os
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, urlsplit

import tomli_w

from rsn_agent.errors import AgentError

SETTINGS_FILE = "agent.toml"
_FILE_LIMIT_BYTES = 64 * 1024
_TEXT, _NUMBER, _SWITCH = "text in quotes", "a number", "true or false"
_TYPES = {_TEXT: (str,), _NUMBER: (int, float), _SWITCH: (bool,)}
OPTIONS = {
    "server": _TEXT,
    "token": _TEXT,
    "site": _TEXT,
    "state": _TEXT,
    "folder": _TEXT,
    "seedlink": _TEXT,
    "interval": _NUMBER,
    "store_mb": _NUMBER,
    "budget_mb": _NUMBER,
    "thrifty": _SWITCH,
    "proxy": _TEXT,
    "ca_file": _TEXT,
}
_PATHS = ("state", "folder", "ca_file")
_SEEDLINK_PORT = 18000


@dataclass(frozen=True)
class AgentSettings:
    server: str
    token: str = field(repr=False)
    state: Path
    folder: Path | None = None
    # Shorter shows an event sooner; longer spends less on each upload's headers.
    interval_s: float = 10.0
    seedlink: str | None = None
    # NET.STA, so that recording need not wait for the server. The server's word overrides it.
    site: str | None = None
    # Over a week of three channels at 400 Hz, and a quarter of the smallest usual memory card.
    store_mb: float = 2000.0
    budget_mb: float = 0.0  # For each UTC month. Zero is no limit
    thrifty: bool = False
    proxy: str | None = field(default=None, repr=False)
    ca_file: Path | None = None

    def __post_init__(self) -> None:
        _check_server(self.server)
        if not self.token or not all("!" <= character <= "~" for character in self.token):
            raise AgentError("The token or code is empty, or holds a space or an odd character.")
        if not 0 < self.interval_s <= 3600:
            raise AgentError("The interval must be above 0 and at most 3600 seconds.")
        if not 0 <= self.budget_mb <= 1e9:
            raise AgentError("The budget must be from 0, for none, to 1,000,000,000 MB.")
        if self.site and not re.fullmatch(r"[A-Za-z0-9-]+\.[A-Za-z0-9-]+", self.site):
            raise AgentError(f'The site must be like XX.ONE, not "{self.site}".')
        if self.proxy:
            proxy_url(self.proxy)
        self._check_source()

    def _check_source(self) -> None:
        if bool(self.folder) == bool(self.seedlink):
            raise AgentError("Give either --folder or --seedlink, as a flag or in the settings.")
        if self.folder and self.state.resolve() == self.folder.resolve():
            raise AgentError("The state folder must not be the folder of recordings.")
        if self.seedlink:
            seedlink_address(self.seedlink)
        least_mb = 1 if self.seedlink else 0
        if not least_mb <= self.store_mb <= 1e9:
            raise AgentError(f"The store must be from {least_mb} to 1,000,000,000 MB.")

    @property
    def source(self) -> str:
        return f"SeedLink at {self.seedlink}" if self.seedlink else str(self.folder)


def settings_from(options: dict[str, Any]) -> AgentSettings:
    if missing := [f"--{name}" for name in ("server", "token", "state") if name not in options]:
        raise AgentError(f"Give {' and '.join(missing)}, as a flag or in the settings file.")
    fields = {"interval_s" if name == "interval" else name: options[name] for name in options}
    return AgentSettings(**fields)


def seedlink_address(text: str) -> tuple[str, int]:
    try:
        url = urlsplit(f"//{text}")
        if url.hostname and url.netloc == text and url.port != 0 and not re.search(r"[@\s]", text):
            return url.hostname, url.port or _SEEDLINK_PORT
    except ValueError:
        pass
    raise AgentError(f'The SeedLink server must be like 192.168.1.20:18000, not "{text}".')


def proxy_url(text: str) -> str:
    """The proxy's address with its password escaped, whether or not it was typed so."""
    scheme, rest = text.split("://", 1) if re.match(r"\w+://", text) else ("http", text)
    login, at, host = rest.rpartition("@")
    login = ":".join(quote(unquote(part), safe="") for part in login.split(":", 1))
    address = f"{scheme}://{login}{at}{host}"
    if not _is_web_address(address):
        raise AgentError(
            "The proxy must be like http://HOST:PORT or http://USER:PASSWORD@HOST:PORT."
        )
    return address


def write_settings_file(path: Path, options: dict[str, Any]) -> None:
    """Whole or not at all, and for its owner's eyes alone."""
    values = {k: str(v.absolute()) if k in _PATHS else v for k, v in options.items()}
    draft = path.with_name(f".{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.unlink(missing_ok=True)
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as handle:
            tomli_w.dump(values, handle)
            handle.flush()
            os.fsync(handle.fileno())
        draft.replace(path)
    except (OSError, UnicodeError) as error:
        raise AgentError(f"Cannot write the settings file {path}: {error}.") from error


def read_settings_file(path: Path) -> dict[str, Any]:
    """The file's options under the flags' names. Its folders are relative to the file."""
    try:
        with path.open("rb") as handle:
            data = handle.read(_FILE_LIMIT_BYTES + 1)
        if len(data) > _FILE_LIMIT_BYTES:
            raise AgentError(f"{path} is beyond the limit of {_FILE_LIMIT_BYTES} bytes.")
        # Notepad starts a file with a byte order mark.
        options = tomllib.loads(data.decode("utf-8-sig"))
    except OSError as error:
        raise AgentError(f"Cannot read the settings file {path}: {error.strerror}.") from error
    except ValueError as error:
        raise AgentError(f"{path} is not TOML in UTF-8: {error}.") from error
    for name, value in options.items():
        if name not in OPTIONS:
            raise AgentError(f'{path}: "{name}" is not one of {", ".join(OPTIONS)}.')
        if type(value) not in _TYPES[OPTIONS[name]]:
            raise AgentError(f'{path}: "{name}" must be {OPTIONS[name]}.')
        if name in _PATHS:
            if not value.isprintable():
                raise AgentError(f"{path}: put a path with backslashes in 'single quotes'.")
            options[name] = path.parent / Path(value).expanduser()
    return options


def _is_web_address(address: str) -> bool:
    try:
        url = urlsplit(address)
        return url.scheme in ("http", "https") and bool(url.hostname) and url.port != 0
    except ValueError:
        return False


def _check_server(server: str) -> None:
    if "@" in server:
        raise AgentError("The server's address must not hold a user name or password.")
    if not _is_web_address(server) or any(character in server for character in " ?#"):
        raise AgentError(f'The server must be an address like https://example.org, not "{server}".')
