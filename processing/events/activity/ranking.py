"""Whether a stretch of time was unusual: its rank among those before it.

Tremors cluster, so a Poisson test would cry wolf.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise
from statistics import median

import numpy as np
from django.db.models import Case, Min, When

from processing.events.activity.recorded import were_recorded
from processing.events.models.events import EventQuerySet
from processing.events.richter.completeness import BLASTS
from rsn.columns import Seconds, columns
from stations.models import Network

FEWEST_EARLIER = 4


@dataclass(frozen=True)
class Rank:
    """Of events apart from blasts. It has no `rate` if unrecorded, or with too few before it."""

    count: int
    earlier_counts: list[int]
    rate: str | None
    largest_ml: float | None
    as_large_count: int
    is_recorded: bool

    def count_text(self, kind: str) -> str:
        counts = self.earlier_counts
        if not self.is_recorded:
            return f"Not known: too little was recorded in this {kind} to call it quiet."
        if not self.rate:
            return (
                f"Too early to say: that takes {FEWEST_EARLIER} earlier {kind}s, "
                f"and the catalogue has {len(counts)}."
            )
        those = f"the {len(counts)} {kind}s before"
        verdict = f"a {self.rate} rate than in any of" if self.rate != "usual" else _WITHIN
        return (
            f"{self.count} event{'s' * (self.count != 1)} apart from blasts: {verdict} {those}, "
            f"which had {min(counts)} to {max(counts)}, with a median of {median(counts):g}."
        )

    def size_text(self, kind: str) -> str:
        if not self.rate or self.largest_ml is None:
            return ""
        rivals = self.as_large_count or "none"
        return f"An event of ML {self.largest_ml:z.1f} or more came in {rivals} of those {kind}s."


_WITHIN = "within the range of"


def tremors(network: Network) -> EventQuerySet:
    return network.events.catalogue().exclude(BLASTS)


def rank(network: Network, edges: Sequence[datetime]) -> Rank:
    """`edges` go back in time from the stretch's end. Those before the catalogue do not count,
    nor do those that were mostly unrecorded, whose counts would make any other look busy.
    """
    began = network.events.catalogue().aggregate(first=Min("time"))["first"]
    kept = [*edges[:2], *(one for one in edges[2:] if began and one >= began)]
    rows = tremors(network).filter(time__gte=kept[-1], time__lt=kept[0]).order_by()
    in_ml = Case(When(preferred_magnitude__type="ML", then="preferred_magnitude__value"))
    seconds, sizes = columns(rows, Seconds("time"), in_ml)
    ends = np.array([one.timestamp() for one in kept])
    # The database's times are good to a millisecond.
    stretch = (np.searchsorted(-ends, -seconds - 5e-4) - 1).clip(0, len(ends) - 2)
    totals = np.bincount(stretch, minlength=len(ends) - 1)
    is_recorded = np.array(were_recorded(network, [(start, end) for end, start in pairwise(kept)]))
    is_recorded[0] |= totals[0] > 0
    count, counts = int(totals[0]), totals[1:][is_recorded[1:]].tolist()
    tops = np.full(len(ends) - 1, np.nan)
    np.fmax.at(tops, stretch, sizes)
    rate = None
    if is_recorded[0] and len(counts) >= FEWEST_EARLIER:
        days = np.round(-np.diff(ends) / 86_400)  # Months differ in length.
        usual = np.array(counts) * days[0] / days[1:][is_recorded[1:]]
        rate = "higher" if count > usual.max() else "lower" if count < usual.min() else "usual"
    top, *others = (round(one, 1) for one in tops.tolist())
    largest = None if np.isnan(top) else float(tops[0])
    return Rank(
        count, counts, rate, largest, sum(one >= top for one in others), bool(is_recorded[0])
    )
