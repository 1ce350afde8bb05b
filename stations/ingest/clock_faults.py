"""Telling samples whose times cannot be right."""

import time

from rsn.clock import DAY_NS, SECOND_NS, to_ns
from rsn_agent.segments import Segment
from stations.models import Channel, SetAside

# A site without GPS may run minutes fast, and its data is still good for S-P times.
_FUTURE_AFTER_NS = 600 * SECOND_NS
# A clock that was never set counts from 1970.
_UNSET_BEFORE_NS = 365 * DAY_NS


def installed_ns(channel: Channel) -> int:
    starts = channel.epochs.filter(replaced_at=None).values_list("start", flat=True)
    first_ns = min((to_ns(start) if start else 0 for start in starts), default=0)
    return max(first_ns, _UNSET_BEFORE_NS)


def sift(
    segments: list[Segment], installed_ns: int
) -> tuple[list[Segment], dict[SetAside.Reason, list[Segment]]]:
    """The believable samples, and the rest by their fault."""
    latest_ns = time.time_ns() + _FUTURE_AFTER_NS
    future = [segment for segment in segments if segment.end_ns > latest_ns]
    past = [segment for segment in segments if segment.end_ns <= latest_ns]
    early = [segment.part(0, segment.index_from(installed_ns)) for segment in past]
    sound = [segment.part(segment.index_from(installed_ns), len(segment)) for segment in past]
    faults = {SetAside.Reason.FUTURE: future, SetAside.Reason.EARLY: list(filter(len, early))}
    return list(filter(len, sound)), faults
