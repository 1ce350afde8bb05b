"""The agent's own log in its state folder, which a manager may ask for."""

import logging
import threading
import time
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from pathlib import Path

from rsn_agent.protocol import MAX_LOG_CHARACTERS
from rsn_agent.route import without_passwords
from rsn_agent.settings import AgentSettings


class RecentLog(RotatingFileHandler):
    def __init__(self, settings: AgentSettings) -> None:
        super().__init__(
            settings.state / "agent.log",
            maxBytes=MAX_LOG_CHARACTERS,
            backupCount=1,
            encoding="utf-8",
            errors="replace",
            delay=True,
        )
        self._token = settings.token
        self.formatter = logging.Formatter("%(asctime)s %(levelname)s %(message)s", "%Y-%m-%dT%XZ")
        self.formatter.converter = time.gmtime
        self.listen_here()
        self.addFilter(lambda record: record.thread == self._thread)
        logging.getLogger("rsn_agent").addHandler(self)

    def listen_here(self) -> None:
        """Keep only this thread's lines: other sites' agents may share the process."""
        self._thread = threading.get_ident()

    def format(self, record: logging.LogRecord) -> str:
        return without_passwords(super().format(record)).replace(self._token, "(token)")

    def handleError(self, record: logging.LogRecord) -> None:
        """A full disk is reported once elsewhere, and not for each line here."""

    def close(self) -> None:
        logging.getLogger("rsn_agent").removeHandler(self)
        with suppress(OSError):
            super().close()

    def text(self) -> str:
        text = ""
        for name in (f"{self.baseFilename}.1", self.baseFilename):
            with suppress(OSError):
                text += Path(name).read_text("utf-8", "replace")
        if len(text) > MAX_LOG_CHARACTERS:
            text = text[-MAX_LOG_CHARACTERS:].partition("\n")[2]
        return text or "Nothing has been logged."
