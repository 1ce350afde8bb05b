"""The state folder: its lock, and the database that holds the index and the outbox."""

import logging
import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from rsn_agent.errors import AgentError

log = logging.getLogger("rsn_agent")

_VERSION = 1
# A power cut may undo the last transactions, which only makes the agent read and send them again.
_SCHEMA = f"""
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
PRAGMA foreign_keys = ON;
CREATE TABLE IF NOT EXISTS destination (server TEXT, site TEXT);
CREATE TABLE IF NOT EXISTS files (
    id INTEGER PRIMARY KEY, path BLOB UNIQUE, size INTEGER, mtime_ns INTEGER, inode TEXT,
    indexed_bytes INTEGER, crc INTEGER, tail_crc INTEGER, reported INTEGER
);
CREATE INDEX IF NOT EXISTS files_by_age ON files (mtime_ns);
CREATE TABLE IF NOT EXISTS streams (
    location TEXT, channel TEXT, rate_hz REAL, longest_block_ns INTEGER,
    PRIMARY KEY (location, channel, rate_hz)
);
CREATE TABLE IF NOT EXISTS blocks (
    location TEXT, channel TEXT, rate_hz REAL, start_ns INTEGER, end_ns INTEGER,
    file INTEGER REFERENCES files ON DELETE CASCADE, position INTEGER, length INTEGER, crc INTEGER
);
CREATE INDEX IF NOT EXISTS blocks_by_time ON blocks (location, channel, rate_hz, end_ns);
CREATE INDEX IF NOT EXISTS blocks_by_file ON blocks (file);
CREATE TABLE IF NOT EXISTS outbox (
    location TEXT, channel TEXT, rate_hz REAL, start_ns INTEGER, end_ns INTEGER, refused INTEGER
);
CREATE INDEX IF NOT EXISTS outbox_by_stream ON outbox (location, channel, rate_hz, end_ns);
CREATE INDEX IF NOT EXISTS outbox_by_age ON outbox (refused, end_ns);
PRAGMA user_version = {_VERSION};
"""


@contextmanager
def open_state(folder: Path) -> Iterator[sqlite3.Connection]:
    """The database, for this agent alone. Any thread may use it, one at a time."""
    path = folder / "agent.sqlite3"
    with ExitStack() as stack:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            stack.enter_context(FileLock(folder / "agent.lock", timeout=0, thread_local=False))
            db = stack.enter_context(closing(sqlite3.connect(path, check_same_thread=False)))
            if db.execute("PRAGMA user_version").fetchone()[0] > _VERSION:
                raise AgentError(f"{path} was written by a newer agent. Upgrade this one.")
            db.executescript(_SCHEMA)
        except Timeout as error:
            raise AgentError(f"Another agent is using the state folder {folder}.") from error
        except (OSError, sqlite3.Error) as error:
            raise state_error(folder, error) from error
        yield db


def state_error(folder: Path, error: Exception) -> AgentError:
    message = f"Cannot use the state folder {folder}: {error}."
    if type(error) is sqlite3.DatabaseError:
        message += " Delete agent.sqlite3 there, and the agent will send everything again."
    return AgentError(message)


def destination(db: sqlite3.Connection) -> tuple[str, str] | None:
    """The server and site that this state's idea of "sent" refers to."""
    row: tuple[str, str] | None = db.execute("SELECT server, site FROM destination").fetchone()
    return row


def set_destination(db: sqlite3.Connection, server: str, site: str) -> None:
    """Start afresh if the state was kept for another server or site."""
    before = destination(db)
    if before == (server, site):
        return
    if before:
        log.warning(
            "This state folder was used for %s at %s. Everything of %s will be sent to %s.",
            *(before[1], before[0], site, server),
        )
    with db:
        for table in ("blocks", "files", "streams", "outbox", "destination"):
            db.execute(f"DELETE FROM {table}")
        db.execute("INSERT INTO destination VALUES (?, ?)", (server, site))
