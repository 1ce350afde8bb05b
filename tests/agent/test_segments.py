from itertools import pairwise

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from rsn_agent.segments import SECOND_NS, Segment, follows, join, settle, trim

T0 = 1_700_000_000 * SECOND_NS
quick = settings(derandomize=True, deadline=None, max_examples=200)
rates = st.sampled_from([0.1, 50.0, 125.0, 200.001, 6000.0])


def listed(segments):
    return [(s.time_ns(i), s.samples[i].item()) for s in segments for i in range(len(s))]


@st.composite
def clashing(draw, offsets_ms=(0,), rates_hz=(100.0,), types=(np.int32,)):
    def one():
        start_ms = 10 * draw(st.integers(0, 12)) + draw(st.sampled_from(offsets_ms))
        values = draw(st.lists(st.integers(0, 2), min_size=1, max_size=8))
        samples = np.array(values, draw(st.sampled_from(types)))
        return Segment(T0 + start_ms * 10**6, draw(st.sampled_from(rates_hz)), samples)

    return [one() for _ in range(draw(st.integers(1, 6)))]


unruly = clashing((0, 1, 4, 5, 6), (100.0, 100.001, 200.0, 40.0), (np.int32, np.float32))


@quick
@given(rates, st.lists(st.integers(0, 300), max_size=8), st.data())
def test_pieces_in_any_order_with_repeats_give_the_recording_back(rate_hz, cuts, data):
    whole = Segment(T0 + 123, rate_hz, np.arange(300))
    pieces = [whole.part(a, b) for a, b in pairwise([0, *sorted(cuts), 300])]
    pieces += [whole.part(cut, cut + 40) for cut in cuts]
    kept, losers = settle(data.draw(st.permutations(pieces)))
    (joined,) = join(kept)
    assert (joined.start_ns, joined.samples.tolist(), losers) == (T0 + 123, list(range(300)), [])


@quick
@given(unruly, st.data())
def test_order_and_repeats_change_neither_winners_nor_losers(segments, data):
    again = data.draw(st.permutations(segments + segments[:2]))
    for ours, theirs in zip(settle(segments), settle(again), strict=True):
        assert listed(ours) == listed(theirs)
        assert [s.samples.dtype for s in ours] == [s.samples.dtype for s in theirs]


@quick
@given(unruly)
def test_settled_samples_are_recorded_ones_in_time_order_and_stay_settled(segments):
    kept, _ = settle(segments)
    times = [time for time, _ in listed(kept)]
    assert times == sorted(set(times))
    for time, value in listed(kept):
        assert any(abs(time - t) <= 2 and value == v for t, v in listed(segments))
    assert listed(settle(kept)[0]) == listed(kept)


@quick
@given(clashing())
def test_conflicts_on_one_grid_leave_one_sample_at_every_recorded_time(segments):
    recorded = {time for time, _ in listed(segments)}
    assert [time for time, _ in listed(settle(segments)[0])] == sorted(recorded)


def test_one_of_two_rival_records_wins_whole_and_the_other_is_counted():
    a, b = (Segment(T0, 100.0, np.array(values)) for values in ([1, 5, 0], [1, 4, 9]))
    kept, losers = settle([b, a])
    assert [s.samples.tolist() for s in kept + losers] == [[1, 5, 0], [1, 4, 9]]


def test_joining_does_not_let_a_drifting_clock_add_up():
    records = [Segment(T0 + n * 1_000_100_000, 100.0, np.zeros(100)) for n in range(3600)]
    joined = join(settle(records)[0], tolerance_ns=500_000)
    assert sum(map(len, joined)) == 360_000
    assert abs(joined[-1].end_ns - records[-1].end_ns) <= 500_000


@quick
@given(rates, st.integers(-5, 60), st.integers(-1, 1))
def test_adjoining_windows_share_out_the_samples_exactly(rate_hz, index, nudge_ns):
    whole = Segment(T0, rate_hz, np.arange(50))
    cut_ns = whole.time_ns(index) + nudge_ns
    before, after = trim([whole], 0, cut_ns), trim([whole], cut_ns, 2 * T0)
    assert [value for _, value in listed(before + after)] == list(range(50))
    assert sum(map(len, before)) == sum(time < cut_ns for time, _ in listed([whole]))


def test_jitter_is_no_gap_but_a_missing_sample_is():
    first = Segment(T0, 100.0, np.zeros(100))
    steps_ms = (-4, 4, 10)
    later = [Segment(T0 + (1000 + ms) * 10**6, 100.0, np.zeros(9)) for ms in steps_ms]
    assert [follows(first, segment) for segment in later] == [True, True, False]
