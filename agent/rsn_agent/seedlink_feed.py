"""A thread that keeps a SeedLink connection open, and queues its packets."""

import queue
import threading
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from seedlink_client import Protocol, SeedLink, SeedLinkError, SeedLinkPacket

from rsn_agent import __version__
from rsn_agent.link import pause_s
from rsn_agent.settings import seedlink_address

# When the queue is full the connection stalls, and the rest waits in the server.
_QUEUE_PACKETS = 5000
_TIMEOUT_S = 10
_SILENCE_S = 300
_RETRY_S = 1.0
_LONGEST_RETRY_S = 30
_DAWN = "1970-01-01T00:00:01Z"
_MOST_SKIPPED = 1000


class Position(NamedTuple):
    """A packet's number, and a checksum to tell it from another that has taken that number."""

    number: int
    crc: int

    @classmethod
    def of(cls, packet: SeedLinkPacket) -> "Position":
        return cls(packet.seqnum or 0, zlib.crc32(packet.payload))


def client_for(address: str) -> SeedLink:
    return SeedLink(
        *seedlink_address(address),
        timeout=_TIMEOUT_S,
        keepalive=60,
        idle_timeout=_SILENCE_S,
        clientname="rsn-agent",
        clientversion=__version__,
    )


def subscribe(client: SeedLink, site: str, from_number: int | None) -> None:
    """Connect, and ask for the site's packets from this one on, or for all that the server has."""
    client.connect()
    after = None if from_number is None else from_number - 1
    client.add_stream(site.replace(".", "_"), seqnum=after, all_data=after is None)
    # Protocol 3 can ask for all only by a time before any of it. ringserver 4.5 needs that in
    # protocol 4 too: without a time, it takes ALL to mean from now on.
    needs_time = client.protocol is Protocol.V3 or "RingServer" in (client.server_id or "")
    if after is None and needs_time:
        client.set_timewindow(_DAWN)
    client.negotiate()


def hang_up(client: SeedLink) -> None:
    # The thread that reads from it wakes and closes it too, which the client is not made for.
    with suppress(AttributeError):
        client.close()


def describe(address: str, error: Exception) -> str:
    cause = error.__cause__ if isinstance(error.__cause__, OSError) else error
    return f"Cannot read SeedLink at {address}: {str(cause).rstrip('.')}."


class Feed:
    def __init__(self, address: str, site: str, position: Position | None) -> None:
        self.packets: queue.Queue[SeedLinkPacket] = queue.Queue(_QUEUE_PACKETS)
        self.fault: str | None = None
        self.flowing_since_s: float | None = None
        self._address, self._site, self._position = address, site, position
        self._skipped = 0
        self._client = client_for(address)
        self._stop = threading.Event()
        threading.Thread(target=self._run, name="seedlink", daemon=True).start()

    def close(self) -> None:
        self._stop.set()
        self._hang_up()

    def _hang_up(self) -> None:
        hang_up(self._client)

    def _run(self) -> None:
        failures = 0
        while not self._stop.is_set():
            before = self._position
            self._client = client_for(self._address)
            try:
                self._stream()
            # Whatever a server makes the client raise, recording must go on.
            except Exception as error:
                self.fault = describe(self._address, error)
                self._step_over_damage(error)
                failures = 0 if self._position != before or self._skipped else failures + 1
                self.flowing_since_s = None
                self._stop.wait(min(pause_s(failures, _RETRY_S), _LONGEST_RETRY_S))
            finally:
                self.flowing_since_s = None
                self._hang_up()

    def _stream(self) -> None:
        position, skipped = self._position, self._skipped
        first = position.number + (skipped and skipped + 1) if position else None
        subscribe(self._client, self._site, first)
        packets = self._client.collect(reconnect=False)
        # A server that has lost the number goes on from its newest packet and says nothing.
        # So the last packet is asked for again, and failing that, all that there is.
        if position and not skipped and self._first_of(packets) != position:
            self._position = None
            return
        self.fault, self.flowing_since_s = None, time.monotonic()
        for packet in packets:
            self._put(packet)
        raise SeedLinkError("Connection closed")

    def _first_of(self, packets: Iterator[SeedLinkPacket]) -> Position | None:
        deadline_s = time.monotonic() + _TIMEOUT_S
        timer = threading.Timer(_TIMEOUT_S, self._hang_up)
        timer.daemon = True
        timer.start()
        try:
            return Position.of(next(packets))
        except Exception:
            if time.monotonic() < deadline_s:
                raise
            return None
        finally:
            timer.cancel()

    def _put(self, packet: SeedLinkPacket) -> None:
        while not self._stop.is_set():
            with suppress(queue.Full):
                self.packets.put(packet, timeout=0.5)
                self._position, self._skipped = Position.of(packet), 0
                return
        self._hang_up()

    def _step_over_damage(self, error: Exception) -> None:
        """Protocol 3 has no lengths, so a record with a broken header ends every connection."""
        is_damage = "miniSEED" in str(error) and self._client.protocol is Protocol.V3
        if is_damage and self._position:
            self._skipped = (self._skipped + 1) % _MOST_SKIPPED
