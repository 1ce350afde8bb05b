"""Making RSN_HOME and its database ready for use."""

import secrets
from functools import cache
from pathlib import Path

from django.conf import settings
from filelock import FileLock

from rsn.errors import InputError
from rsn.schema import migrate


def prepare() -> None:
    make_home()
    with FileLock(settings.RSN_HOME / "prepare.lock"):
        migrate()


def make_home() -> None:
    try:
        settings.RSN_HOME.mkdir(mode=0o700, parents=True, exist_ok=True)
        (settings.RSN_HOME / "prepare.lock").touch()
    except OSError as error:
        raise InputError(
            f"RSN_HOME ({settings.RSN_HOME}) cannot be used as a folder: {error.strerror}."
        ) from error


@cache
def secret_key(home: Path) -> str:
    """The installation's own key, made when it is first needed."""
    path = home / "secret-key"
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    with FileLock(home / "secret-key.lock"):
        if not path.exists() or not path.read_text():
            store_secret_key(home, secrets.token_urlsafe(48))
        return path.read_text().strip()


def store_secret_key(home: Path, key: str) -> None:
    (home / "secret-key").touch(mode=0o600)
    (home / "secret-key").write_text(key)
