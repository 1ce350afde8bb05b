"""A SeedLink server as the source: its records go into the store, with the place to resume from."""

import logging
import queue
import sqlite3
import time
from contextlib import suppress

from seedlink_client import SeedLinkPacket

from rsn_agent.errors import AgentError
from rsn_agent.index import checked
from rsn_agent.intake import Intake
from rsn_agent.miniseed import Damage, Record, decode_only
from rsn_agent.seedlink_feed import Feed, Position
from rsn_agent.state import Notes
from rsn_agent.store import Store

log = logging.getLogger("rsn_agent")

_BATCH_BYTES = 500_000
# A few seconds of reading, after which live data gets its turn.
_BATCHES_PER_POLL = 8
# SeedLink does not say when it has caught up. Until then, packets come much faster than this.
_LIVE_PACKETS_PER_S = 200
_SETTLE_S = 1.0
_CONNECT_S = 30
_DAMAGE_LOGGED_EVERY_S = 600
_MINISEED_FORMATS = ("2", "3")


class SeedLinkSource:
    def __init__(self, db: sqlite3.Connection, address: str, intake: Intake, store: Store) -> None:
        self._db = db
        self._intake = intake
        self._store = store
        self._note = f"place of {intake.index.site} at {address}"
        self._batch: list[SeedLinkPacket] = []  # Kept until it is committed
        self._log_damage_from_s = 0.0
        self._connect_by_s = time.monotonic() + _CONNECT_S
        with db:
            db.execute("DELETE FROM files")
        place = Notes(db).get(self._note)
        self._feed = Feed(address, intake.index.site, Position(*place) if place else None)

    def close(self) -> None:
        self._feed.close()

    def collect(self, whole: bool) -> bool:
        """Take in what has come. False if more waits. `whole` waits for the server to catch up."""
        self._await_connection()
        count = 0
        for _ in range(_BATCHES_PER_POLL):
            if not (taken := self._take_batch()):
                break
            count += taken
        else:
            return False
        if fault := self._feed.fault:
            raise AgentError(fault)
        if not whole and count < _LIVE_PACKETS_PER_S:
            return True
        time.sleep(_SETTLE_S if whole else _SETTLE_S / 10)
        pace = _LIVE_PACKETS_PER_S * (_SETTLE_S if whole else _SETTLE_S / 10)
        return self._take_batch() < pace

    def _await_connection(self) -> None:
        """At the start, so that no request is told that what is on its way is not held."""
        feed = self._feed
        while not feed.fault and time.monotonic() < self._connect_by_s:
            since_s = feed.flowing_since_s
            if since_s is not None and time.monotonic() > since_s + _SETTLE_S:
                break
            time.sleep(_SETTLE_S / 20)
        self._connect_by_s = 0

    def _take_batch(self) -> int:
        size_bytes = sum(len(packet.payload) for packet in self._batch)
        with suppress(queue.Empty):
            while size_bytes < _BATCH_BYTES:
                self._batch.append(self._feed.packets.get_nowait())
                size_bytes += len(self._batch[-1].payload)
        if count := len(self._batch):
            self._store.make_room()
            with self._db:
                self._intake.take(*self._new_records())
                Notes(self._db).set(self._note, Position.of(self._batch[-1]))
            self._batch = []
        return count

    def _new_records(self) -> tuple[list[Record], bytes]:
        """The batch's sound records that the store lacks, a channel at a time, and their bytes."""
        index = self._intake.index
        payloads = (p.payload for p in self._batch if p.payload_format in _MINISEED_FORMATS)
        found: list[tuple[Record, bytes]] = []
        for payload in dict.fromkeys(payloads):
            for item in map(checked, decode_only(payload, index.is_ours)):
                own = payload[item.offset : item.offset + item.length]
                if isinstance(item, Damage):
                    self._report(item)
                elif not index.has_copy(item, own):
                    found.append((item, own))
        found.sort(key=lambda pair: pair[0].codes)
        records, offset = [], 0
        for record, own in found:
            records.append(Record(record.codes, record.segment, offset, len(own)))
            offset += len(own)
        return records, b"".join(own for _, own in found)

    def _report(self, damage: Damage) -> None:
        if time.monotonic() >= self._log_damage_from_s:
            self._log_damage_from_s = time.monotonic() + _DAMAGE_LOGGED_EVERY_S
            log.warning("SeedLink: passed over what is not sound miniSEED (%s).", damage.reason)
