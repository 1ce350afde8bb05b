"""Trading a site's code for its token. The code works once, so all else is tried first."""

from contextlib import closing
from pathlib import Path
from typing import Any

from rsn_agent.errors import AgentError
from rsn_agent.folder import check_folder
from rsn_agent.link import Link, TokenError
from rsn_agent.route import environment_ca_file, environment_proxy
from rsn_agent.settings import settings_from, write_settings_file
from rsn_agent.state import check_writable


def enrol(options: dict[str, Any], code: str | None, path: Path) -> str | None:
    """Save the options in the file, with a new token if there is a code. Returns the site."""
    if code is None and "token" not in options:
        raise AgentError("Give --code, which the site's page shows.")
    settings = settings_from(options if code is None else options | {"token": code.strip()})
    if settings.folder:
        check_folder(settings.folder)
    check_writable(settings.state)
    # A service does not have this shell's environment.
    inherited = {"proxy": environment_proxy(settings.server), "ca_file": environment_ca_file()}
    options = {name: value for name, value in inherited.items() if value} | options
    with closing(Link(settings)) as link:
        if code is not None:
            _rehearse(path, options)
            options["site"], options["token"] = _spend(link, options.get("site"))
    write_settings_file(path, options)
    return options.get("site")


def _rehearse(path: Path, options: dict[str, Any]) -> None:
    trial = path.with_name(f"{path.name}.trial")
    write_settings_file(trial, options)
    trial.unlink()


def _spend(link: Link, enrolled_as: str | None) -> tuple[str, str]:
    try:
        return link.enrol()
    except TokenError as error:
        cure = "Make a new code on the site's page."
        if enrolled_as:
            cure += f" To stay enrolled as {enrolled_as}, leave out --code."
        raise AgentError(f"{error} {cure}") from error
