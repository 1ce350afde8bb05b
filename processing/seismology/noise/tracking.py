"""One pair's dv/v through time: moving stacks, against a fixed reference or a trailing one.

Time is counted in steps, each with its own stored stack. The moving stack of a step is that of the
`length` steps that end with it.
"""

from bisect import bisect_right
from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from processing.seismology.noise.correlation import Stacks
from processing.seismology.noise.measuring import Change, Clocks, measure
from processing.seismology.noise.resampling import Singles
from processing.seismology.noise.settings import CodaSettings

_STEPS_AT_A_TIME = 256
_ORIGIN = Change(0, 0, 1)


@dataclass(frozen=True)
class Track:
    """`load` gives a row for each of some steps, whether or not it has data."""

    load: Callable[[range], Stacks]
    length: int
    settings: CodaSettings
    clocks: Clocks = "fitted"

    def against_fixed(self, steps: range, reference: range) -> dict[int, Change]:
        """A stack's own noise is taken out of the reference: it would read as no change."""
        moving, whole = self._moving(steps), self.mean_of(reference)
        inside = [n for n in moving if reference.start <= n < reference.stop + self.length - 1]
        outside = sorted(moving.keys() - set(inside))
        found: dict[int, Change] = {}
        if outside and whole.seconds[0]:
            found |= self._measure({n: moving[n] for n in outside}, whole.values)
        if inside:
            own = self._sums(range(inside[0], inside[-1] + 1), only=reference)
            rest = Stacks.from_sums(whole.sums - own.sums, whole.seconds - own.seconds)
            enough = [n for n in inside if rest.seconds[n - inside[0]] > whole.seconds[0] / 4]
            rows = [n - inside[0] for n in enough]
            found |= self._measure({n: moving[n] for n in enough}, rest.values[rows])
        return dict(sorted(found.items()))

    def against_trailing(self, steps: range, earlier: Mapping[int, Change]) -> dict[int, Change]:
        """Each against the last good stack that it does not overlap, added to that one's value.

        So a change during an outage is still measured. `earlier` holds the good values from
        before these steps: the first, and any that could be the last for one of them.
        """
        moving = self._moving(range(steps.start - self.length, steps.stop))
        good, found = dict(sorted(earlier.items())), {}
        start = steps.start
        while start < steps.stop:
            run = range(start, min(start + (self.length if good else 1), steps.stop))
            anchors = self._anchors([n for n in run if n in moving], list(good))
            for missing in set(anchors.values()) - moving.keys():
                moving |= self._moving(range(missing, missing + 1))
            anchors = {n: anchor for n, anchor in anchors.items() if anchor in moving}
            references = np.array([moving[anchor] for anchor in anchors.values()])
            for n, change in self._measure({n: moving[n] for n in anchors}, references).items():
                found[n] = change.after(good.get(anchors[n], _ORIGIN))
                if change.is_good:
                    good[n] = found[n]
            start = run.stop
        return found

    def mean_of(self, steps: range) -> Stacks:
        total = Stacks.empty(1, self.settings.correlation)
        for start in steps[::_STEPS_AT_A_TIME]:
            some = self.load(range(start, min(start + _STEPS_AT_A_TIME, steps.stop)))
            total += Stacks.from_sums(some.sums.sum(0)[None], some.seconds.sum(keepdims=True))
        return total

    def _anchors(self, steps: list[int], good: list[int]) -> dict[int, int]:
        """Until a good value is far enough back, the stack that the first was measured against."""
        anchors = {}
        for n in steps:
            count = bisect_right(good, n - self.length)
            anchors[n] = good[count - 1] if count else (good[0] if good else n) - self.length
        return anchors

    def _moving(self, steps: range) -> dict[int, Singles]:
        """Only for steps with data of their own, and data in at least half of their stack."""
        loaded = self.load(range(steps.start - self.length + 1, steps.stop))
        has_data = loaded.seconds > 0
        counts = _running(has_data, self.length)
        sums = _running(loaded.sums, self.length)
        values = Stacks.from_sums(sums, _running(loaded.seconds, self.length)).values
        is_enough = has_data[self.length - 1 :] & (2 * counts >= self.length)
        return {steps.start + int(row): values[row] for row in np.flatnonzero(is_enough)}

    def _sums(self, steps: range, only: range) -> Stacks:
        """The part of each moving stack that lies in some steps."""
        wider = range(steps.start - self.length + 1, steps.stop)
        loaded = self.load(wider)
        kept = Stacks(loaded.values, loaded.seconds * [n in only for n in wider])
        return Stacks.from_sums(*(_running(one, self.length) for one in (kept.sums, kept.seconds)))

    def _measure(self, stacks: dict[int, Singles], references: Singles) -> dict[int, Change]:
        if not stacks:
            return {}
        rows = np.array(list(stacks.values()))
        changes = measure(rows, references, self.settings, self.clocks)
        return dict(zip(stacks, changes, strict=True))


def _running(values: np.ndarray, length: int) -> np.ndarray:
    totals = np.cumsum(values, axis=0, dtype=float)
    totals[length:] = totals[length:] - totals[:-length]
    return totals[length - 1 :]
