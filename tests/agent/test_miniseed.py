import io
import struct
from datetime import UTC, datetime

import numpy as np
import obspy
import pytest

from rsn_agent.miniseed import Codes, Damage, Record, decode, decode_only, encode
from rsn_agent.segments import SECOND_NS, Segment, join

CODES = Codes("XX", "ONE", "", "EHZ")
T0 = int(datetime(2016, 12, 31, 23, 59, tzinfo=UTC).timestamp()) * SECOND_NS
NOISE = np.random.default_rng(1).integers(-9000, 9000, 1500).astype(np.int32)
versions = pytest.mark.parametrize("version", [2, 3])


def records(version, samples=NOISE):
    data = encode(CODES, Segment(T0, 200.0, samples), version, 512)
    return [data[r.offset : r.offset + r.length] for r in decode(data)]


def sound(data):
    return [data[r.offset : r.offset + r.length] for r in decode(data) if isinstance(r, Record)]


def patched(record, offset, layout, *values):
    data = bytearray(record)
    struct.pack_into(layout, data, offset, *values)
    return bytes(data)


@versions
@pytest.mark.parametrize("rate_hz", [0.1, 50.0, 6000.0])
@pytest.mark.parametrize(
    "samples",
    [NOISE, NOISE[:1], np.array([-(2**31), 2**31 - 1, 0]), NOISE / 7, np.float32(NOISE / 7)],
    ids=["steim", "single", "full-scale", "float64", "float32"],
)
def test_what_is_encoded_is_decoded_without_loss(version, rate_hz, samples):
    found = list(decode(encode(CODES, Segment(T0 + 1000, rate_hz, samples), version, 512)))
    (segment,) = join(record.segment for record in found)
    assert {record.codes for record in found} == {CODES}
    assert (segment.start_ns, segment.rate_hz) == (T0 + 1000, rate_hz)
    assert segment.samples.tolist() == samples.tolist()


def test_integers_beyond_32_bits_are_refused_rather_than_wrapped():
    with pytest.raises(ValueError, match="32 bits"):
        encode(CODES, Segment(T0, 50.0, np.array([2**31])))


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("encoding", ["STEIM1", "STEIM2", "INT32", "INT16"])
def test_obspys_records_are_read(encoding, order):
    header = {"network": "XX", "station": "ONE", "channel": "EHZ", "sampling_rate": 125}
    samples = NOISE.astype(np.int16 if encoding == "INT16" else np.int32)
    trace = obspy.Trace(samples, {**header, "starttime": obspy.UTCDateTime(ns=T0 + 7000)})
    trace.write(buffer := io.BytesIO(), "MSEED", encoding=encoding, byteorder=order, reclen=256)
    (segment,) = join(record.segment for record in decode(buffer.getvalue()))
    assert (segment.start_ns, segment.samples.tolist()) == (T0 + 7000, NOISE.tolist())


@versions
def test_a_half_written_record_is_unfinished_wherever_it_is_cut(version):
    first, second = records(version)[:2]
    for length in range(1, len(second)):
        record, rest = decode(first + second[:length])
        assert isinstance(record, Record)
        assert (rest.offset, rest.length, rest.unfinished) == (len(first), length, True)


@versions
@pytest.mark.parametrize("samples", [NOISE, np.float32(NOISE)], ids=["steim", "float"])
def test_a_record_cut_short_by_a_restart_costs_only_itself(version, samples):
    first, second, *others = records(version, samples)
    for length in range(1, len(second) - 8, 7):
        assert sound(first + second[:length] + b"".join(others)) == [first, *others], length


@versions
def test_a_damaged_record_is_named_and_its_neighbours_are_kept(version):
    first, second, *others = records(version)
    data = first + patched(second, 200, "B", second[200] ^ 1) + b"".join(others)
    (damage,) = (item for item in decode(data) if isinstance(item, Damage))
    assert (damage.offset, damage.length, damage.unfinished) == (len(first), len(second), False)
    assert sound(data) == [first, *others]


@versions
def test_random_damage_never_raises_and_spares_the_records_before_it(version):
    rng = np.random.default_rng(2)
    first, second, third = records(version)[:3]
    for _ in range(1500):
        broken = bytearray(second)
        for place in rng.integers(0, 72, 3):
            broken[place] = rng.integers(256)
        found = sound(first + bytes(broken) + third)
        assert (found[0], found[-1]) == (first, third)


@pytest.mark.parametrize("text", [b"OK\n", b"The recorder was restarted.\n" * 9])
def test_text_is_damage_and_not_a_record_in_waiting(text):
    assert [(item.length, item.unfinished) for item in decode(text)] == [(len(text), False)]


def test_samples_that_are_not_numbers_are_damage():
    (damage,) = decode(encode(CODES, Segment(T0, 50.0, np.array([1.0, np.nan]))))
    assert "not numbers" in damage.reason


@pytest.mark.parametrize(("flags", "shift_ns"), [(0, 250_000_000), (2, 0)])
def test_a_time_correction_is_applied_unless_the_header_says_it_has_been(flags, shift_ns):
    record = patched(patched(records(2)[0], 40, ">i", 2500), 36, "B", flags)
    assert next(decode(record)).segment.start_ns == T0 + shift_ns


def test_a_stamp_in_a_leap_second_is_accepted():
    record = patched(records(2)[0], 26, ">BBH", 60, 0, 5000)
    assert next(decode(record)).segment.start_ns == T0 + 60_500_000_000


def test_only_the_wanted_codes_are_decoded():
    other = encode(CODES._replace(station="TWO"), Segment(T0, 50.0, NOISE[:9]))
    found = decode_only(other + records(3)[0] + other, lambda codes: codes.station == "ONE")
    assert [(record.codes, record.offset) for record in found] == [(CODES, len(other))]
