"""The agent's settings, and the file that may hold them."""

import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from rsn_agent.errors import AgentError

SETTINGS_FILE = "agent.toml"
_FILE_LIMIT_BYTES = 64 * 1024
_KINDS: dict[str, Any] = {
    "server": str,
    "token": str,
    "state": str,
    "folder": str,
    "interval": int | float,
}


@dataclass(frozen=True)
class AgentSettings:
    server: str
    token: str = field(repr=False)
    state: Path
    folder: Path
    # Shorter shows an event sooner; longer spends less on each upload's headers.
    interval_s: float = 10.0

    def __post_init__(self) -> None:
        _check_server(self.server)
        if not self.token or not all("!" <= character <= "~" for character in self.token):
            raise AgentError("The token is empty, or holds a space or an unusual character.")
        if not 0 < self.interval_s <= 3600:
            raise AgentError("The interval must be above 0 and at most 3600 seconds.")
        if self.state.resolve() == self.folder.resolve():
            raise AgentError("The state folder must not be the folder of recordings.")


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
        if name not in _KINDS:
            raise AgentError(f'{path}: "{name}" is not one of {", ".join(_KINDS)}.')
        if not isinstance(value, _KINDS[name]) or isinstance(value, bool):
            kind = "text in quotes" if _KINDS[name] is str else "a number"
            raise AgentError(f'{path}: "{name}" must be {kind}.')
        if name in ("state", "folder"):
            if not value.isprintable():
                raise AgentError(f"{path}: put a path with backslashes in 'single quotes'.")
            options[name] = path.parent / Path(value).expanduser()
    return options


def _check_server(server: str) -> None:
    try:
        url = urlsplit(server)
        sound = url.scheme in ("http", "https") and url.hostname and url.port != 0
    except ValueError:
        sound = False
    if "@" in server:
        raise AgentError("The server's address must not hold a user name or password.")
    if not sound or any(character in server for character in " ?#"):
        raise AgentError(f'The server must be an address like https://example.org, not "{server}".')
