"""Working through the server's requests, most urgent first, as far as the budget allows."""

import sqlite3
import time

from rsn_agent.answering import Answering, Instalment, is_ready
from rsn_agent.budget import Budget, Purpose
from rsn_agent.exchange import Exchange
from rsn_agent.index import FileChangedError
from rsn_agent.link import HEADER_BYTES, RefusedError
from rsn_agent.protocol import Request
from rsn_agent.recording import Recording


class Answerer:
    def __init__(self, recording: Recording, exchange: Exchange, budget: Budget) -> None:
        self._recording, self._exchange, self._budget = recording, exchange, budget
        self._under_way: dict[Request, Answering] = {}
        self.is_held = False  # Whether the budget keeps a request waiting

    def send(self, closed: set[int], final: bool) -> bool:
        """Send an instalment for the first listed request that is ready. False if none may go.

        `closed` holds those that are dealt with but still listed. One that leaves the list and
        comes back has been opened again.
        """
        listed = self._exchange.requests
        closed &= {request.id for request in listed}
        waiting = [request for request in listed if request.id not in closed]
        self._under_way = {r: a for r, a in self._under_way.items() if r in waiting}
        self.is_held = False
        if not (request := next((r for r in waiting if final or self._is_ready(r)), None)):
            return False
        purpose = Purpose.MINOR_REQUEST if request.is_minor else Purpose.REQUEST
        allowance_bytes = self._budget.allowance_bytes(purpose) - HEADER_BYTES
        instalment = self._instalment(request) if allowance_bytes > 0 else None
        if not instalment or sum(len(p.records) for p in instalment.parts) > allowance_bytes:
            self.is_held = True
            return False
        if self._deliver(self._under_way[request], instalment):
            closed.add(request.id)
            del self._under_way[request]
        return True

    def _is_ready(self, request: Request) -> bool:
        # While the source cannot be read, the passing of time says nothing of what it holds.
        now_ns = None if self._recording.blockage else time.time_ns()
        return request in self._under_way or is_ready(request, self._recording.index, now_ns)

    def _instalment(self, request: Request) -> Instalment:
        if request not in self._under_way:
            index, outbox = self._recording.index, self._recording.outbox
            upload_bytes = self._exchange.upload_bytes
            self._under_way[request] = Answering(request, index, outbox, upload_bytes)
        try:
            return self._under_way[request].instalment()
        except (FileChangedError, sqlite3.Error):
            del self._under_way[request]
            raise

    def _deliver(self, answering: Answering, instalment: Instalment) -> bool:
        """True if it was the last."""
        try:
            self._exchange.send(instalment.parts, answers=instalment.answers)
        except RefusedError as error:
            if self._exchange.shrink_for(error):
                self._under_way.clear()
                return False
            number = answering.request.id
            self._exchange.note_refusal(error, f"Data for request {number} is left out")
            answering.refused()
            return not instalment.parts
        answering.acknowledged()
        return bool(instalment.answers)
