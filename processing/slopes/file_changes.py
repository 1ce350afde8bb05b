"""dv/v from files alone. Records and stacks wait on disk, so a long record needs no more memory."""

import math
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import partial
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from processing.seismology.noise import settings as noise
from processing.seismology.noise.correlation import Stacks, correlate
from processing.seismology.noise.measuring import Change, combine, measure
from processing.seismology.noise.resampling import on_grid
from processing.slopes.noise_files import Spool
from processing.slopes.pairing import component_of
from rsn.analysis import Findings
from rsn.clock import SECOND_NS, from_ns, seconds_ns, to_ns
from rsn.errors import InputError
from rsn_agent.miniseed import Codes
from stations.spans import Span

_MOST_CHANGE_PERCENT = 10
# One-bit normalisation gains nothing from more.
_SAMPLES_IN_A_CYCLE = 16
_SAMPLES_AT_A_TIME, _LONGEST_PIECE_S = 8_000_000, 1800
_STACKS_AT_A_TIME = 128
_MARGIN_NS = 2 * SECOND_NS
_COLUMNS = ("dvv_percent", "error_percent", "cc", "clock_ms")
ChannelPair = tuple[Codes, Codes]


@dataclass(frozen=True)
class _Correlator:
    spool: Spool
    pairs: list[ChannelPair]
    settings: noise.CorrelationSettings

    def stacks_of(self, span: Span) -> Stacks:
        made = self.settings
        channels = sorted({codes for pair in self.pairs for codes in pair})
        places = [(channels.index(a), channels.index(b)) for a, b in self.pairs]
        window_ns = seconds_ns(made.window_samples / made.rate_hz)
        most = _SAMPLES_AT_A_TIME / len(channels) / made.window_samples
        step = max(int(min(most, _LONGEST_PIECE_S / made.window_s)), 1)
        starts = range(span.start_ns, span.end_ns - window_ns + 1, window_ns)
        total = Stacks.empty(len(places), made)
        for some in (starts[first : first + step] for first in range(0, len(starts), step)):
            around = Span(some[0] - _MARGIN_NS, some[-1] + window_ns + _MARGIN_NS)
            if self.spool.has_data(around):
                count = len(some) * made.window_samples
                rows = (on_grid(self.spool.read(c, around), some[0], count, made) for c in channels)
                total += correlate(rows, places, made)
        return total


def changes_in_files(options: dict[str, Any]) -> Findings:
    notes: list[str] = []
    with tempfile.TemporaryDirectory(prefix="rsn-dvv-") as scratch:
        spool = Spool(Path(scratch), options["files"], notes)
        pairs = _pairs(spool, options)
        try:
            coda = _settings(spool, pairs, options)
        except ValueError as error:
            raise InputError(str(error)) from error
        correlator = _Correlator(spool, pairs, coda.correlation)
        found = _changes(correlator, coda, Path(scratch), options, notes)
    rows = [row for at_ns in sorted(found) for row in _rows(at_ns, found[at_ns], options)]
    if doubtful := sum(row["quality"] != "good" for row in rows):
        notes.append(
            f"{doubtful} of {len(rows)} values do not hold: their stacks are unlike the reference, "
            "or their changes beyond the search. Longer stacks may help."
        )
    return Findings(rows, partial(_figure, rows), notes)


def _pairs(spool: Spool, options: dict[str, Any]) -> list[ChannelPair]:
    """Each station's fastest sensor. One with a single channel has it taken as the vertical."""
    sensors: dict[str, dict[tuple[str, str], dict[str, Codes]]] = defaultdict(dict)
    for codes in sorted(spool.extents, key=lambda one: (-spool.extents[one].rate_hz, one)):
        own = sensors[codes.site].setdefault((codes.location, codes.channel[:2]), {})
        own[codes.channel[2:]] = codes
    stations = []
    for site in sorted(sensors):
        own = next(iter(sensors[site].values()))
        named = {name: own[letter] for name in "ZNE" if (letter := component_of(own, name))}
        stations.append({"Z": next(iter(own.values()))} | named if len(own) == 1 else named)
    wanted = [(a, b, code) for a, b in combinations(stations, 2) for code in options["between"]]
    wanted += [(one, one, code) for one in stations for code in options["within"]]
    pairs = [(a[code[0]], b[code[1]]) for a, b, code in wanted if code[0] in a and code[1] in b]
    if not pairs:
        raise InputError(
            f"That gives no pair: the files hold {', '.join(sorted(sensors)) or 'no station'}. It "
            "takes two stations with the components of --between, or one with those of --within."
        )
    if options["whitening"] != "none" and any(a == b for a, b in pairs):
        raise InputError("A channel's correlation with itself needs --whitening none.")
    return list(dict.fromkeys(pairs))


def _settings(
    spool: Spool, pairs: list[ChannelPair], options: dict[str, Any]
) -> noise.CodaSettings:
    (low_hz, high_hz), (start_s, end_s) = options["band"], options["lag"]
    if not (0 < low_hz < high_hz and 0 <= start_s < end_s):
        raise ValueError(
            "--band and --lag each take two rising numbers, and the band starts above 0."
        )
    slowest = min((c for pair in pairs for c in pair), key=lambda c: spool.extents[c].rate_hz)
    slowest_hz = float(f"{spool.extents[slowest].rate_hz:.4g}")
    noise.check_band(high_hz, slowest_hz, str(slowest))
    searchable = 99.9 * noise.MOST_CYCLES_SEARCHED / (high_hz * end_s)
    percent = options["max_change"]
    percent = min(_MOST_CHANGE_PERCENT, searchable) if percent is None else percent
    # A round lag, with room for the reference to be squeezed
    unit_s = 10 ** math.floor(math.log10(end_s))
    max_lag_s = math.ceil(end_s * (1 + abs(percent) / 100) / unit_s) * unit_s
    window_s = options["window"] or min(max(10, 5 * end_s), max(options["stack"], 2 * max_lag_s))
    if not 0 < window_s <= min(options["stack"], 86_400):
        raise ValueError(
            f"--stack must be at least a window, {window_s:g} s, and that at most a day."
        )
    rate_hz = min(slowest_hz, math.ceil(_SAMPLES_IN_A_CYCLE * high_hz))
    ways = options["normalisation"], options["whitening"]
    made = noise.CorrelationSettings(rate_hz, low_hz, high_hz, window_s, max_lag_s, *ways)
    how = options["method"], options["sides"], percent
    return noise.CodaSettings(made, start_s, end_s, *how, moving_window_s=options["moving_window"])


def _spans(spool: Spool, pairs: list[ChannelPair], options: dict[str, Any]) -> Iterator[Span]:
    """From the whole second nearest to where a pair first has data."""
    ends = [(spool.extents[a], spool.extents[b]) for a, b in pairs]
    first_ns = round(min(max(a.start_ns, b.start_ns) for a, b in ends), -9)
    last_ns = round(max(min(a.end_ns, b.end_ns) for a, b in ends), -9)
    start_ns = to_ns(options["start"]) if options["start"] else first_ns
    end_ns = min(to_ns(options["end"]), last_ns) if options["end"] else last_ns
    length_ns = seconds_ns(min(options["stack"], 1e10))
    while (at_ns := spool.next_data_ns(start_ns)) is not None:
        start_ns += (at_ns - start_ns) // length_ns * length_ns
        if start_ns + length_ns // 2 > end_ns:
            return
        yield Span(start_ns, min(start_ns + length_ns, end_ns))
        start_ns += length_ns


def _changes(
    correlator: _Correlator,
    coda: noise.CodaSettings,
    scratch: Path,
    options: dict[str, Any],
    notes: list[str],
) -> dict[int, dict[str, Change]]:
    """By each stack's start, and the pair's name."""
    pairs = correlator.pairs
    spans = list(_spans(correlator.spool, pairs, options))
    starts: list[list[int]] = [[] for _ in pairs]
    reference = Stacks.empty(len(pairs), coda.correlation)
    for span in tqdm(spans, "Correlating", disable=None, leave=False):
        stacks = correlator.stacks_of(span)
        reference += Stacks(stacks.values, (stacks.seconds > 0).astype(float))
        for n in np.flatnonzero(stacks.seconds).tolist():
            starts[n].append(span.start_ns)
            with (scratch / f"pair-{n}").open("ab") as file:
                stacks.values[n].tofile(file)
    if options["reference"]:
        first_ns, last_ns = map(to_ns, options["reference"])
        last_ns = min(last_ns, max(one.end_ns for one in correlator.spool.extents.values()))
        first_ns = correlator.spool.next_data_ns(first_ns) or last_ns
        reference = correlator.stacks_of(Span(first_ns, last_ns))
    found: dict[int, dict[str, Change]] = defaultdict(dict)
    for n, (a, b) in enumerate(pairs):
        if not reference.seconds[n] or len(starts[n]) < (1 if options["reference"] else 2):
            notes.append(
                f"{a}-{b} is left out: it has too little data for a stack and a reference."
            )
            continue
        if missing := len(spans) - len(starts[n]):
            notes.append(f"{a}-{b} has no data in {missing} of {len(spans)} stacks.")
        clocks = "shared" if a.site == b.site else "trusted"
        changes = _measured(scratch / f"pair-{n}", reference.values[n], coda, clocks)
        for start_ns, change in zip(starts[n], changes, strict=True):
            found[start_ns][f"{a}-{b}"] = change
    return found


def _measured(
    path: Path, reference: Any, coda: noise.CodaSettings, clocks: Any
) -> Iterator[Change]:
    with path.open("rb") as file:
        while len(values := np.fromfile(file, np.float32, _STACKS_AT_A_TIME * len(reference))):
            yield from measure(values.reshape(-1, len(reference)), reference, coda, clocks)


def _rows(start_ns: int, changes: dict[str, Change], options: dict[str, Any]) -> Iterator[dict]:
    good = [one for one in changes.values() if one.is_good]
    if options["combined"] and good:
        changes = changes | {"ALL": Change(*combine(good), float(np.median([c.cc for c in good])))}
    start = from_ns(start_ns).isoformat().replace("+00:00", "Z")
    for name, one in changes.items():
        values = (one.percent, 4), (one.error_percent, 4), (one.cc, 3), (1000 * one.clock_s, 1)
        figures = (Decimal(f"{value:z.{digits}f}") for value, digits in values)
        named = dict(zip(_COLUMNS, figures, strict=True))
        yield {"start": start, "pair": name, **named, "quality": one.quality}


def _figure(rows: list[dict[str, Any]]) -> Any:
    from plotly import graph_objects

    figure = graph_objects.Figure(layout={"xaxis_title": "Start (UTC)", "yaxis_title": "dv/v (%)"})
    pairs = defaultdict(list)
    for row in (row for row in rows if row["quality"] == "good"):
        pairs[row["pair"]].append((row["start"], *(float(row[name]) for name in _COLUMNS[:2])))
    for name, points in pairs.items():
        x, y, errors = zip(*points, strict=True)
        figure.add_scatter(x=x, y=y, error_y={"array": errors}, name=name, mode="lines+markers")
    return figure
