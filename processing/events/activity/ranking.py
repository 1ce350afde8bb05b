"""Whether a stretch of time was unusual: its rank among those before it.

Tremors cluster, so a Poisson test would cry wolf.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from statistics import median

import numpy as np
from django.db.models import Min

from processing.events.activity.recorded import OWN, recorders
from processing.events.models.events import EventQuerySet
from processing.events.richter.completeness import BLASTS
from rsn.columns import Seconds, columns
from stations.models import Network

FEWEST_EARLIER = 4


@dataclass(frozen=True)
class Rank:
    """Of events apart from blasts. It has no `rate` if unrecorded, or with too few before it.

    Sizes are compared only if all are of one type.
    """

    count: int
    earlier_counts: list[int]
    rate: str | None
    largest_size: str | None
    as_large_count: int | None
    is_recorded: bool
    has_other_catalogues: bool

    def count_text(self, kind: str) -> str:
        counts = self.earlier_counts
        if not self.is_recorded:
            return f"Not known: too little was recorded in this {kind} to call it quiet or usual."
        if not self.rate:
            return (
                f"Too early to say: that takes {FEWEST_EARLIER} earlier {kind}s, "
                f"and the catalogue has {len(counts)}.{_OTHERS * self.has_other_catalogues}"
            )
        those = f"the {len(counts)} {kind}s before"
        verdict = f"a {self.rate} rate than in any of" if self.rate != "usual" else _WITHIN
        return (
            f"{self.count} event{'s' * (self.count != 1)} apart from blasts: {verdict} {those}, "
            f"which had {min(counts)} to {max(counts)}, with a median of {median(counts):g}."
        )

    def size_text(self, kind: str) -> str:
        if not self.rate or not self.largest_size:
            return ""
        rivals = self.as_large_count or "none"
        return f"An event of {self.largest_size} or more came in {rivals} of those {kind}s."


_WITHIN = "within the range of"
_OTHERS = " Another system's catalogue is not compared, since it missed different events."


def tremors(network: Network) -> EventQuerySet:
    return network.events.catalogue().exclude(BLASTS)


def rank(network: Network, edges: Sequence[datetime]) -> Rank:
    """`edges` go back in time from the stretch's end. An earlier one counts only if the same
    catalogues had begun and recorded most of it, or its count would make any other look busy.
    """
    stretches = [(start, end) for end, start in pairwise(edges)]
    now, *earlier = recorders(network, stretches)
    present = tremors(network).filter(time__gte=edges[1], time__lt=edges[0]).order_by()
    sources = (
        set(present.values_list("imported_from", flat=True).distinct()) or (now & {OWN}) or now
    )
    ours = network.events.catalogue().filter(imported_from__in=sources)
    began = ours.aggregate(first=Min("time"))["first"] or edges[0]
    is_alike = np.array([one >= sources for one in earlier]) & [one >= began for one in edges[2:]]
    rows = ours.exclude(BLASTS).filter(time__gte=edges[-1], time__lt=edges[0]).order_by()
    seconds, sizes = columns(rows, Seconds("time"), "preferred_magnitude__value")
    ends = np.array([one.timestamp() for one in edges])
    # The database's times are good to a millisecond.
    stretch = (np.searchsorted(-ends, -seconds - 5e-4) - 1).clip(0, len(ends) - 2)
    totals = np.bincount(stretch, minlength=len(ends) - 1)
    count, counts = int(totals[0]), totals[1:][is_alike].tolist()
    rate = None
    if len(counts) >= FEWEST_EARLIER:
        days = np.round(-np.diff(ends) / 86_400)  # Months differ in length.
        usual = np.array(counts) * days[0] / days[1:][is_alike]
        rate = "higher" if count > usual.max() else "lower" if count < usual.min() else "usual"
    tops = np.full(len(ends) - 1, np.nan)
    np.fmax.at(tops, stretch, [round(one, 1) for one in sizes.tolist()])
    symbol = None if np.isnan(tops[0]) else _only_type(rows)
    return Rank(
        count,
        counts,
        rate,
        symbol and f"{symbol} {tops[0]:z.1f}",
        int((tops[1:][is_alike] >= tops[0]).sum()) if symbol else None,
        bool(sources),
        any(one - sources - {OWN} for one in earlier),
    )


def _only_type(events: EventQuerySet) -> str | None:
    sized = events.filter(preferred_magnitude__value__isnull=False)
    first, *others = sized.values_list("preferred_magnitude__type", flat=True).distinct()
    return None if others else first or "M"
