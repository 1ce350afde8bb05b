"""The files of the archive's storage, and the rows that name them."""

import hashlib
from collections.abc import Iterator
from typing import IO

from django.apps import apps
from django.conf import settings
from django.core.files.storage import storages

from rsn.errors import InputError

CHUNK_BYTES = 4 * 1024 * 1024


def indexed() -> dict[str, str]:
    """The SHA-256 that each path should have."""
    tables = (apps.get_model(name).objects for name in settings.RSN_FILE_TABLES)
    return {path: sha for rows in tables for path, sha in rows.values_list("path", "sha256")}


def present() -> Iterator[str]:
    """In RSN's own trees. A volume or a bucket may hold other things, which are left alone."""
    for tree in settings.RSN_FILE_TREES:
        yield from under(tree)


def under(folder: str) -> Iterator[str]:
    try:
        folders, names = storages["archive"].listdir(folder)
    except FileNotFoundError:
        return
    prefix = f"{folder}/" if folder else ""
    yield from (prefix + name for name in sorted(names))
    for name in sorted(folders):
        yield from under(prefix + name)


def digest_of(source: IO[bytes], copy_to: IO[bytes] | None = None) -> str:
    digest = hashlib.sha256()
    while chunk := source.read(CHUNK_BYTES):
        digest.update(chunk)
        if copy_to:
            copy_to.write(chunk)
    return digest.hexdigest()


def check_reachable() -> None:
    """Or a wrong bucket would pass for an archive whose every file is lost."""
    try:
        storages["archive"].listdir("")
    except FileNotFoundError:
        pass
    except Exception as error:  # Each storage has its own.
        raise InputError(f"The archive's storage cannot be used: {error}") from error
