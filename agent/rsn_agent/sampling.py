"""A look at a source's latest records, which changes nothing in the state folder."""

import heapq
import os
import threading
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

from seedlink_client import SeedLinkError

from rsn_agent.errors import AgentError
from rsn_agent.folder import check_folder
from rsn_agent.miniseed import LONGEST_RECORD_BYTES, Record, decode
from rsn_agent.seedlink_feed import client_for, describe, hang_up

Sample = list[tuple[Record, bytes]]

_NEWEST_FILES = 30
_TAIL_BYTES = 64 * 1024
# A channel at 100 Hz fills a record in a few seconds.
_LISTEN_S = 15.0
_ENOUGH_PACKETS = 9


def sample_folder(folder: Path, state: Path, site: str | None) -> Sample:
    """The ends of the newest files, and of the newest that are named after the site."""
    check_folder(folder)
    files = list(_files(folder, state.resolve()))
    named = [file for file in files if site and site.partition(".")[2] in file[1].name]
    newest = {*heapq.nlargest(_NEWEST_FILES, files), *heapq.nlargest(_NEWEST_FILES, named)}
    try:
        return [pair for _, path in newest for pair in _last_records(path)]
    except OSError as error:
        raise AgentError(f"Cannot read {error.filename}: {error.strerror}.") from error


def sample_seedlink(address: str, site: str | None) -> Sample:
    """The site's next few packets."""
    found: Sample = []
    with ExitStack() as stack:
        stack.callback(hang_up, client := client_for(address))
        try:
            client.connect()
            if not site:
                return found
            client.add_stream(site.replace(".", "_"))
            client.negotiate()
        except SeedLinkError as error:
            raise AgentError(describe(address, error)) from error

        def listen() -> None:
            # Closing the client under it ends the listening, with an error of any kind.
            with suppress(Exception):
                for _, packet in zip(range(_ENOUGH_PACKETS), client.collect(False), strict=False):
                    found.extend(_records(packet.payload))

        listener = threading.Thread(target=listen, daemon=True)
        listener.start()
        listener.join(_LISTEN_S)
    return list(found)


def _files(folder: Path, state: Path) -> Iterator[tuple[float, Path]]:
    visited = {state}
    for parent, subfolders, names in os.walk(folder, followlinks=True):
        if (real := Path(parent).resolve()) in visited:
            subfolders.clear()
            continue
        visited.add(real)
        subfolders[:] = [name for name in subfolders if not name.startswith(".")]
        for path in (Path(parent, name) for name in names if not name.startswith(".")):
            with suppress(FileNotFoundError):
                if path.is_file():
                    yield path.stat().st_mtime, path


def _last_records(path: Path) -> Sample:
    with suppress(FileNotFoundError), path.open("rb") as handle:
        size = handle.seek(0, os.SEEK_END)
        # The start serves for a file that was filled with zeros in advance.
        for start, length in ((size - _TAIL_BYTES, _TAIL_BYTES), (0, LONGEST_RECORD_BYTES)):
            handle.seek(max(start, 0))
            if found := _records(handle.read(length)):
                return found
    return []


def _records(data: bytes) -> Sample:
    records = (item for item in decode(data) if isinstance(item, Record))
    return [(item, data[item.offset : item.offset + item.length]) for item in records]
