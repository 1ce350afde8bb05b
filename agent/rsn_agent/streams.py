"""What the agent keeps its books by: a channel at one rate, and stretches of it."""

from typing import NamedTuple

from rsn_agent.miniseed import Codes, Record
from rsn_agent.segments import SECOND_NS


class Stream(NamedTuple):
    """The rate is nominal, so 200 and 200.001 Hz are one stream.

    Rates are kept apart because a record whose rate is damaged may claim to last for years,
    and must not displace the sound records of that time.
    """

    location: str
    channel: str
    rate_hz: float

    @classmethod
    def of(cls, record: Record) -> "Stream":
        nominal_hz = float(f"{record.segment.rate_hz:.3g}")
        return cls(record.codes.location, record.codes.channel, nominal_hz)

    @property
    def name(self) -> str:
        return f"{self.location}.{self.channel}"

    def codes(self, site: str) -> Codes:
        network, _, station = site.partition(".")
        return Codes(network, station, self.location, self.channel)

    def duration_ns(self, samples: float) -> int:
        return round(samples * SECOND_NS / self.rate_hz)


class Span(NamedTuple):
    """From the start up to, and not including, the end."""

    stream: Stream
    start_ns: int
    end_ns: int

    def widened(self, margin_ns: int) -> "Span":
        return Span(self.stream, self.start_ns - margin_ns, self.end_ns + margin_ns)


def storable(time_ns: int) -> int:
    """The nearest time that fits SQLite's 64 bits."""
    return min(max(time_ns, -(2**63)), 2**63 - 1)


def verticals(streams: set[Stream]) -> set[Stream]:
    """By their codes: Z, or the third of numbered components. Failing both, all of them."""
    for orientation in "Z3":
        if found := {stream for stream in streams if stream.channel.endswith(orientation)}:
            return found
    return streams
