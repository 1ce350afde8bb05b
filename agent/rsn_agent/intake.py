"""Taking in a source's sound records: into the index, the store and the outbox. Callers commit."""

from rsn_agent.index import Index, blocks_of
from rsn_agent.miniseed import Record, timing_percent_of
from rsn_agent.outbox import Outbox
from rsn_agent.state import Notes


class Intake:
    def __init__(self, index: Index, outbox: Outbox, notes: Notes) -> None:
        self.index = index
        self._outbox = outbox
        self._notes = notes
        self._newest_ns = -(2**63)
        self.timing_percent: int | None = None

    def take(
        self, records: list[Record], data: bytes, file: int | None = None, position: int = 0
    ) -> None:
        """The records lie in the data, which is at this position in a file, or in none."""
        for block in blocks_of(records):
            self.index.add(block, data, file, position)
            self._outbox.add(block.span)
        newest = max(records, key=lambda record: record.segment.end_ns, default=None)
        if newest and newest.segment.end_ns > self._newest_ns:
            self._newest_ns = newest.segment.end_ns
            self._grade(timing_percent_of(data[newest.offset : newest.offset + newest.length]))

    def forget_newest(self) -> None:
        """Each poll grades the clock anew, so that one stamp in the future does not stick."""
        self._newest_ns = -(2**63)

    def _grade(self, percent: int | None) -> None:
        # Recorders that never grade their clock write zero, so it counts only after another grade.
        is_graded = self._notes.get("grades its clock", False)
        if percent and not is_graded:
            self._notes.set("grades its clock", True)
        if percent or is_graded:
            self.timing_percent = percent
