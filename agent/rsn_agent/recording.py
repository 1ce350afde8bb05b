"""Everything that the agent holds of one site, and keeping it up with the source."""

import logging
import sqlite3
import time

from rsn_agent.errors import AgentError
from rsn_agent.folder import Folder
from rsn_agent.index import Index
from rsn_agent.intake import Intake
from rsn_agent.outbox import Outbox
from rsn_agent.seedlink import SeedLinkSource
from rsn_agent.segments import SECOND_NS
from rsn_agent.settings import AgentSettings
from rsn_agent.state import Notes, state_error
from rsn_agent.store import Store

log = logging.getLogger("rsn_agent")

# Stamps further ahead of the computer's clock are a fault, and must not pass for the newest.
_CLOCK_ERROR_NS = 600 * SECOND_NS


class Recording:
    """It needs no server, so it goes on through an outage."""

    def __init__(self, db: sqlite3.Connection, settings: AgentSettings, site: str) -> None:
        self.site = site
        self.outbox = Outbox(db)
        self._settings = settings
        self._store = Store(db, self.outbox, settings.state, settings.store_mb)
        self._claim(db)
        self._store.fit()
        self.index = Index(db, self._store, settings.folder, site)
        self.intake = Intake(self.index, self.outbox, Notes(db))
        self._source: Folder | SeedLinkSource = (
            Folder(db, settings.folder, self.intake, settings.state)
            if settings.folder
            else SeedLinkSource(db, settings.seedlink or "", self.intake, self._store)
        )
        self.blockage: str | None = None  # Why the source cannot be taken in
        self.fault: str | None = None
        self._is_caught_up = True

    def close(self) -> None:
        self._source.close()

    def collect(self, whole: bool = False) -> bool:
        """Take in what is new. False if more waits. A fault is noted, and stops no sending."""
        if self._is_caught_up:
            self.intake.forget_newest()
        try:
            self._store.measure_disk()
            self._is_caught_up, self.blockage = self._source.collect(whole), None
        except AgentError as error:
            self._is_caught_up, self.blockage = True, str(error)
        except (sqlite3.Error, OSError) as error:
            self._is_caught_up, self.blockage = True, str(state_error(self._settings.state, error))
        self._note_fault(self.blockage or self._store.fault or self._emptiness())
        return self._is_caught_up

    def newest_ns(self) -> int | None:
        """Where the data ends. If all of it is in the future, the computer's clock is behind."""
        newest_ns = self.index.newest_ns(time.time_ns() + _CLOCK_ERROR_NS)
        return self.index.newest_ns(2**63 - 1) if newest_ns is None else newest_ns

    def _emptiness(self) -> str | None:
        """A digitiser with other codes than the server has for it is a likely first mistake."""
        if not self._is_caught_up or self.index.streams():
            return None
        strangers = self.index.strangers
        others = f", only {', '.join(sorted(strangers))}" if strangers else ""
        return f"{self._settings.source} holds no miniSEED of {self.site}{others}."

    def _note_fault(self, fault: str | None) -> None:
        if fault and fault != self.fault:
            log.warning("%s", fault)
        elif self.fault and not fault:
            log.info("Recording from %s is in order again.", self._settings.source)
        self.fault = fault

    def _claim(self, db: sqlite3.Connection) -> None:
        """Start afresh if the state was kept for another site, unless that would lose data."""
        notes = Notes(db)
        before = notes.get("site")
        if before == self.site:
            return
        if self._store.holds_only_copy_of_unsent():
            raise AgentError(
                f"The token is for {self.site}, but {self._settings.state} holds data of {before}"
                " that has not been sent. Use that site's token, or another state folder."
            )
        if before:
            log.warning("This state folder was used for %s, and now is for %s.", before, self.site)
        with db:
            for table in ("blocks", "files", "streams", "outbox"):
                db.execute(f"DELETE FROM {table}")
            db.execute("DELETE FROM notes WHERE name NOT LIKE 'bytes in %'")
            notes.set("site", self.site)
