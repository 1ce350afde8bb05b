"""The state folder: its lock, and the database that holds the store, index and outbox."""

import json
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from rsn_agent.errors import AgentError

_VERSION = 1
# A power cut may undo the last transactions, which only makes the agent read and send them again.
_SCHEMA = f"""
PRAGMA auto_vacuum = INCREMENTAL;
PRAGMA journal_mode = WAL;
PRAGMA synchronous = NORMAL;
PRAGMA foreign_keys = ON;
CREATE TABLE IF NOT EXISTS notes (name TEXT PRIMARY KEY, value TEXT);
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
    id INTEGER PRIMARY KEY,
    location TEXT, channel TEXT, rate_hz REAL, start_ns INTEGER, end_ns INTEGER,
    file INTEGER REFERENCES files ON DELETE SET NULL, position INTEGER, length INTEGER, crc INTEGER
);
CREATE INDEX IF NOT EXISTS blocks_by_time ON blocks (location, channel, rate_hz, end_ns);
CREATE INDEX IF NOT EXISTS blocks_by_file ON blocks (file);
CREATE TABLE IF NOT EXISTS copies (
    block INTEGER PRIMARY KEY REFERENCES blocks ON DELETE CASCADE, age_ns INTEGER, records BLOB
);
CREATE INDEX IF NOT EXISTS copies_by_age ON copies (age_ns);
CREATE TABLE IF NOT EXISTS copied AS SELECT 0 AS bytes;
CREATE TRIGGER IF NOT EXISTS copy_made AFTER INSERT ON copies BEGIN
    UPDATE copied SET bytes = bytes + length(new.records);
END;
CREATE TRIGGER IF NOT EXISTS copy_gone AFTER DELETE ON copies BEGIN
    UPDATE copied SET bytes = bytes - length(old.records);
    DELETE FROM blocks WHERE id = old.block AND file IS NULL;
END;
CREATE TRIGGER IF NOT EXISTS file_gone AFTER UPDATE OF file ON blocks BEGIN
    DELETE FROM blocks WHERE id = new.id AND NOT EXISTS (SELECT 1 FROM copies WHERE block = new.id);
END;
CREATE TABLE IF NOT EXISTS outbox (
    location TEXT, channel TEXT, rate_hz REAL, start_ns INTEGER, end_ns INTEGER, standing INTEGER
);
CREATE INDEX IF NOT EXISTS outbox_by_stream ON outbox (location, channel, rate_hz, end_ns);
CREATE INDEX IF NOT EXISTS outbox_by_age ON outbox (standing, end_ns);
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


def check_writable(folder: Path) -> None:
    """Without taking the lock, which a running agent may hold."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=folder, buffering=0) as trial:
            trial.write(bytes(64 * 1024))
    except OSError as error:
        raise state_error(folder, error) from error


def state_error(folder: Path, error: Exception) -> AgentError:
    message = f"Cannot use the state folder {folder}: {error}."
    if type(error) is sqlite3.DatabaseError:
        message += " Move agent.sqlite3 away, and the agent will send all that its source holds."
    return AgentError(message)


class Notes:
    """Small facts that outlast a restart, as JSON. Callers commit."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self._db = db

    def get(self, name: str, default: Any = None) -> Any:
        row = self._db.execute("SELECT value FROM notes WHERE name = ?", (name,)).fetchone()
        return json.loads(row[0]) if row else default

    def set(self, name: str, value: Any) -> None:
        self._db.execute("INSERT OR REPLACE INTO notes VALUES (?, ?)", (name, json.dumps(value)))
