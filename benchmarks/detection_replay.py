"""The real recordings through `rsn replay`, scored: python -m benchmarks.detection_replay"""

import subprocess
import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from benchmarks.scratch_home import scratch_home
from processing.seismology.geometry import Position, epicentral_km
from rsn.clock import SECOND_NS, to_ns
from tests.support.recorded_events import table, time_ns
from tests.support.reference import reference_data

if TYPE_CHECKING:
    from processing.events.models import Event

DATA_SETS = ("corinth", "lumineos", "unterhaching")
WITHIN_S = {"P": 0.1, "S": 0.3}


def describe(event: "Event") -> str:
    origin, size = event.preferred_origin, event.preferred_magnitude
    if origin is None:
        return f"{event.time:%F %T} {'distant' if event.is_distant else 'possible'}: {event.remark}"
    magnitude = f"ML {size.value:.2f}" if size and size.value is not None else "no ML"
    return f"{event.time:%F %T} grade {origin.grade}, {origin.site_count} sites, {magnitude}"


def score(data_set: str, events: list["Event"]) -> None:
    print(f"\n{data_set}", *map(describe, events), sep="\n  ")
    agree: Counter[tuple[str, bool]] = Counter()
    for row in table(data_set, "events"):
        listed_ns = time_ns(row["time"])
        near = [one for one in events if abs(to_ns(one.time) - listed_ns) < 3 * SECOND_NS]
        origin, ours_ns = near[0].preferred_origin if near else None, {}
        print(f"{row['event']}: found {len(near)} times", end="" if origin else "\n")
        if origin:
            listed = Position(float(row["latitude"]), float(row["longitude"]), 0)
            late_s = (to_ns(origin.time) - listed_ns) / SECOND_NS
            print(f", {epicentral_km(origin.position, listed):.2f} km and {late_s:+.2f} s off")
            picks = [arrival.pick for arrival in origin.arrivals.all()]
            ours_ns = {(pick.site.station_code, pick.phase): to_ns(pick.time) for pick in picks}
        for pick in table(data_set, "picks", row["event"]):
            off_ns = ours_ns.get((pick["station"], pick["phase"]), 0) - time_ns(pick["time"])
            agree[pick["phase"], abs(off_ns) <= WITHIN_S[pick["phase"]] * SECOND_NS] += 1
    for phase, within_s in WITHIN_S.items():
        count = agree[phase, True] + agree[phase, False]
        print(f"{phase} within {within_s} s: {agree[phase, True]} of {count}")


def main() -> None:
    with scratch_home():
        from processing.events.models import Event

        for data_set in sys.argv[1:] or DATA_SETS:
            folder = reference_data(f"recordings/{data_set}")
            command = [str(Path(sys.executable).with_name("rsn")), "replay", str(folder)]
            subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
            events = Event.objects.filter(network__slug=data_set).standing().order_by("time")
            score(data_set, list(events))


if __name__ == "__main__":
    main()
