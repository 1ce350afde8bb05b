import numpy as np

from rsn_agent.peaks import peaks_of
from rsn_agent.segments import SECOND_NS, Segment
from rsn_agent.streams import Span, Stream

STREAM = Stream("", "EHZ", 125.0)


def test_each_whole_utc_second_gets_its_extremes_and_a_broken_one_none():
    whole = Segment(7_303_000_000, 125.0, np.random.default_rng(6).integers(-(10**6), 10**6, 1500))
    segments = [whole.part(a, b) for a, b in [(0, 100), (100, 101), (101, 463), (900, 1500)]]
    by_second = {}
    for segment in segments:
        for index, value in enumerate(segment.samples):
            by_second.setdefault(segment.time_ns(index) // SECOND_NS, []).append(value)
    assert [
        (run.start_s + n, *pair)
        for run in peaks_of(Span(STREAM, 0, 99 * SECOND_NS), segments)
        for n, pair in enumerate(zip(run.minima, run.maxima, strict=True))
    ] == [(s, min(values), max(values)) for s, values in by_second.items() if len(values) == 125]


def test_a_second_that_ends_between_two_jittering_records_is_not_missed():
    early = Segment(SECOND_NS - 1_000_000, 125.0, np.arange(250))
    late = Segment(3 * SECOND_NS + 1_000_000, 125.0, np.arange(50))
    (peaks,) = peaks_of(Span(STREAM, late.start_ns, late.end_ns), [early, late])
    assert (peaks.start_s, peaks.minima, peaks.maxima) == (2, [126], [249])
