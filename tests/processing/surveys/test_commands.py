"""`rsn analyse polarization`, `ratios` and `array`, on simulated files."""

import numpy as np
import pytest
from scipy import signal

from rsn.errors import InputError
from stations.metadata.data_sheets import Pendulum, Placing, new_channel
from tests.support.ringing_ground import (
    amplified,
    analyse,
    as_sensor,
    geophone,
    noise,
    off_deg,
    plane_wave,
    write,
)

RING_M = [(0, 0), (0, 30), (28, 9), (18, -24), (-18, -24), (-28, 9)]
BAND = "--band", 2, 10


def table(folder, text):
    (folder / "stations.csv").write_text(text)
    return "--stations", folder / "stations.csv"


def ring(folder, slowness=2.5, seconds=60):
    for n, row in enumerate(plane_wave(RING_M, 250, slowness, seconds)):
        write(folder, f"S{n}", [row], "Z")
    rows = "".join(f"S{n},{east},{north}\n" for n, (east, north) in enumerate(RING_M))
    return folder, *table(folder, f"station,x_east_m,y_north_m\n{rows}")


def test_strikes_are_from_true_north_however_the_sensor_is_turned(tmp_path):
    motion = amplified(noise(300), 130)
    write(tmp_path, "A", as_sensor(motion, 238))
    write(tmp_path, "B", as_sensor(motion, 71), "Z12")
    write(tmp_path, "C", as_sensor(motion, 71), "Z12")
    stations = table(tmp_path, "station,east,north,azimuth\nA,0,0,238\nB,1,1,71\nC,2,2,\n")
    rows, notes = analyse("polarization", tmp_path, *BAND, *stations)
    assert {row["station"]: off_deg(row["strike_deg"], 130) < 3 for row in rows} == {"A": 1, "B": 1}
    assert "C needs its horizontals' azimuths" in notes


def station_xml(folder, gains):
    from obspy.core.inventory import Inventory, Network, Station

    placing = Placing(-30, 121, 400, azimuth_deg=238)
    channels = [
        new_channel("", f"HH{letter}", 100, placing, Pendulum(1, 0.7, gain))
        for letter, gain in zip("Z12", gains, strict=True)
    ]
    network = Network("XX", [Station("A", -30, 121, 400, channels)])
    Inventory([network]).write(folder / "s.xml", "STATIONXML")
    return "--stations", folder / "s.xml"


def test_stationxml_gives_each_channel_its_azimuth_and_gain(tmp_path):
    gains = 1e8, 1e8, 5e8
    motion = geophone(as_sensor(amplified(noise(300), 130), 238), 1, 0.7)
    path = write(tmp_path, "A", motion * np.array(gains)[:, None] / 1e8, "Z12")
    (row,), _ = analyse("polarization", path, *BAND, *station_xml(tmp_path, gains))
    assert off_deg(row["strike_deg"], 130) < 3


def test_a_recorder_that_was_moved_is_a_station_at_each_point(tmp_path):
    write(tmp_path, "A", np.hstack([amplified(noise(200), 30), amplified(noise(200, 1), 100)]))
    head, first, second = "station,point,east,north,start,end\n", "A,P1,0,0,,", "\nA,P2,9,9,"
    stations = table(tmp_path, f"{head}{first}2025-03-04 12:03:20{second}2025-03-04 12:03:20,\n")
    rows, _ = analyse("polarization", tmp_path, *BAND, *stations)
    assert {r["station"]: round(r["strike_deg"], -1) for r in rows} == {"P1": 30, "P2": 100}
    with pytest.raises(InputError, match="row 3: A is in row 2 at another place"):
        analyse("polarization", tmp_path, *table(tmp_path, "station,x,y\nA,0,0\nA,5,5\n"))


def test_gaps_dropouts_and_damage_cost_only_their_own_stretch(tmp_path):
    motion = amplified(noise(400), 130)
    motion[1, 30_000:30_500] = 0
    path = write(tmp_path, "A", motion[:, :10_000])
    path.write_bytes(path.read_bytes() + b"not a record" * 10)
    write(tmp_path, "A", motion[:, 15_000:], start_s=150.004)
    (row,), notes = analyse("polarization", path, *BAND)
    assert off_deg(row["strike_deg"], 130) < 3
    assert 285 <= row["used_s"] <= 330
    assert "120 damaged bytes" in notes
    assert [r["reason"] for r in analyse("polarization", path, "--table", "dropped")[0]] == ["flat"]


@pytest.mark.parametrize("east", [0.0, 0.02])
def test_a_dead_horizontal_is_not_passed_off_as_a_direction(tmp_path, east):
    (row,), notes = analyse(
        "polarization", write(tmp_path, "A", noise(60) * [[1], [1], [east]]), *BAND
    )
    assert row["verdict"] == "suspect"
    assert "XX.A..HHE is dead" in notes
    with pytest.raises(InputError, match=r"wherever it is dead: XX\.A\.\.HHE"):
        analyse("ratios", tmp_path)


def test_a_copied_channel_is_suspect_although_its_gain_differs(tmp_path):
    path = write(tmp_path, "A", noise(60)[[0, 1, 1]], "Z12")
    (row,), notes = analyse("polarization", path, *BAND, *station_xml(tmp_path, (1e8, 1e8, 2e8)))
    assert row["verdict"] == "suspect"
    assert " repeats XX.A..HH" in notes


def test_a_band_that_the_data_does_not_reach_is_refused_with_the_limit(tmp_path):
    path = write(tmp_path, "A", noise(60, rate_hz=50), rate_hz=50)
    with pytest.raises(InputError, match="usable only up to 20 Hz, not 30"):
        analyse("polarization", path, "--band", 10, 30)
    rows, notes = analyse("polarization", path)
    assert [row["high_hz"] for row in rows] == [10]
    assert "10–30 Hz band is left out" in notes


def test_a_directional_amplification_of_five_comes_back(tmp_path):
    write(tmp_path, "REF", noise(600, 1))
    write(tmp_path, "A", amplified(noise(600, 2), 125, quality=2))
    (peak,), notes = analyse("ratios", tmp_path, "--reference", "xx.ref", "--table", "peaks")
    assert peak["ratio"] == pytest.approx(5, rel=0.15)
    assert off_deg(peak["azimuth_deg"], 125) < 5
    assert (peak["frequency_hz"], peak["ratio_across"]) == pytest.approx((5, 1), rel=0.15)
    assert "under an hour of noise" in notes


def test_responses_and_rates_that_differ_leave_a_ratio_of_one(tmp_path):
    motion = np.fft.irfft(np.fft.rfft(noise(120))[:, :5000], 12_000)
    faster = 2.5 * np.fft.irfft(np.fft.rfft(motion), 30_000)
    write(tmp_path, "REF", geophone(motion, 1, 0.7))
    write(tmp_path, "A", 8 * geophone(faster, 10, 0.5, 250), rate_hz=250, code="DP")
    head = "station,x,y,natural_frequency_hz,damping,counts_per_m_s\n"
    stations = table(tmp_path, f"{head}REF,0,0,1,0.7,1e8\nA,5,5,10,0.5,8e8\n")
    rows, notes = analyse("ratios", tmp_path, "--reference", "REF", "--band", 2, 30, *stations)
    assert [row["ratio"] for row in rows] == pytest.approx([1] * len(rows), rel=0.02)
    assert "not known" not in notes


def test_an_accelerometer_beside_a_geophone_needs_responses(tmp_path):
    write(tmp_path, "REF", noise(60))
    write(tmp_path, "A", noise(60), code="HN")
    with pytest.raises(InputError, match="accelerometer, so both need responses"):
        analyse("ratios", tmp_path, "--reference", "REF")


def test_marked_windows_give_a_geometric_mean_and_scatter_without_the_weak_or_clipped(tmp_path):
    reference, site, marks = 0.01 * noise(300, 1), 0.01 * noise(300, 2), []
    for minute, size, gain in ((1, 1, 2), (2, 1, 8), (3, 0.005, 50), (4, 10, 3)):
        wave, span = size * noise(10, minute), slice(6000 * minute, 6000 * minute + 1000)
        reference[:, span] += wave
        site[:, span] += gain * wave
        marks += ["--mark", f"2025-03-04T12:0{minute}:00", f"2025-03-04T12:0{minute}:10"]
    write(tmp_path, "REF", reference)
    write(tmp_path, "A", np.clip(site, -45, 45))
    rows, notes = analyse("ratios", tmp_path, "--reference", "REF", *BAND, *marks)
    assert [row["ratio"] for row in rows] == pytest.approx([4] * len(rows), rel=0.02)
    assert rows[0]["scatter"] == pytest.approx(np.exp(np.log([2, 8]).std(ddof=1)), rel=0.02)
    assert "12:03:00 UTC is left out: too weak for A" in notes
    assert "12:04:00 UTC is left out: A is clipped" in notes


def test_a_peak_counts_only_the_windows_that_are_clear_there_and_like_warnings_come_once(tmp_path):
    reference, marks = 0.01 * noise(400, 1), []
    low = signal.butter(8, 3, fs=100, output="sos")
    for minute in range(1, 6):
        wave = noise(10, minute) if minute < 4 else signal.sosfilt(low, noise(10, minute))
        reference[:, 6000 * minute : 6000 * minute + 1000] += wave
        marks += ["--mark", f"2025-03-04T12:0{minute}:00", f"2025-03-04T12:0{minute}:10"]
    write(tmp_path, "REF", reference)
    write(tmp_path, "A", amplified(reference, 130, frequency_hz=7))
    write(tmp_path, "B", amplified(reference, 130, frequency_hz=14))
    (a, b), notes = analyse(
        "ratios", tmp_path, "--reference", "REF", *BAND, *marks, "--table", "peaks"
    )
    assert (a["windows"], a["is_at_edge"], b["is_at_edge"]) == (3, "False", "True")
    assert "2 of the 5 signals are too weak for A" in notes


def test_a_resonance_passes_the_sesame_checks_and_flat_ground_has_no_clear_peak(tmp_path):
    write(tmp_path, "A", amplified(amplified(noise(600), 0, frequency_hz=3), 90, frequency_hz=3))
    write(tmp_path, "B", noise(600))
    (ringing, flat), _ = analyse("ratios", tmp_path, "--table", "peaks")
    assert ringing["hv_peak_hz"] == pytest.approx(3, rel=0.04)
    assert (ringing["is_reliable"], ringing["is_clear"], flat["is_clear"]) == (
        "True",
        "True",
        "False",
    )
    checks, _ = analyse("ratios", tmp_path / "B.mseed", "--table", "sesame")
    assert next(c for c in checks if c["check"] == "clarity 3")["passes"] == "False"


def test_an_array_takes_other_rates_and_sample_times_and_leaves_out_what_it_cannot_use(tmp_path):
    rows = plane_wave([*RING_M, (9, 9)], 250, 2.5, 60, rate_hz=200)
    rows = np.fft.irfft(np.fft.rfft(rows)[:, :2000], 12_000)
    for n, row in enumerate(rows):
        given = [(row, 200, 0), (row[1::2], 100, 0.005), (row[::2], 100, 0)][n % 3]
        write(tmp_path, f"S{n}", [given[0] * (n != 5)], "Z", *given[1:])
    places = "".join(f"S{n},{east},{north}\n" for n, (east, north) in enumerate(RING_M))
    found, notes = analyse(
        "array", tmp_path, *table(tmp_path, f"sta,x,y\n{places}"), "--band", 4, 6
    )
    for row in found:
        assert (row["back_azimuth_deg"], row["slowness_s_km"]) == pytest.approx(
            (250, 2.5), rel=0.005
        )
    assert "S6 is not in the station table" in notes
    assert "S5 is left out wherever it is flat" in notes


def test_an_array_takes_a_moved_recorder_only_where_it_stood(tmp_path):
    first, second = (plane_wave(places, 250, 2.5, 700) for places in (RING_M, [(40, 40)]))
    first[5, 10_000:] = second[0, 10_000:]
    for n, row in enumerate(first):
        write(tmp_path, f"S{n}", [row], "Z")
    rows = "".join(f"S{n},,{east},{north},,\n" for n, (east, north) in enumerate(RING_M[:5]))
    rows += "S5,P1,-28,9,,2025-03-04 12:01:40\nS5,P2,40,40,2025-03-04 12:01:40,\n"
    stations = table(tmp_path, f"station,point,x,y,start,end\n{rows}")
    found, _ = analyse("array", tmp_path, *stations, "--band", 4, 5)
    assert min(row["coherence"] for row in found) > 0.97


def test_a_dispersion_curve_follows_the_ground_and_is_marked_outside_the_limits(tmp_path):
    def slowness(hz):
        return 1 + hz / 4

    given = ring(tmp_path, slowness, 200)
    rows, _ = analyse("array", *given, "--band", 2, 10, "--window", 30, "--table", "dispersion")
    for row in rows:
        true = slowness(row["frequency_hz"])
        assert row["slowness_s_km"] == pytest.approx(true, rel=0.04)
        assert (row["standing"] == "resolved") == (row["least_s_km"] < true < row["most_s_km"])
    assert {row["standing"] for row in rows} == {"unresolved", "resolved", "aliased"}


@pytest.mark.parametrize("kind", ["polarization", "ratios", "array"])
def test_each_command_draws_its_result(tmp_path, kind):
    given = ring(tmp_path) if kind == "array" else [write(tmp_path, "A", noise(120))]
    analyse(kind, *given, "--band", 4, 8, "--plot", tmp_path / "plot.html")
    title = {"polarization": "A: strike", "ratios": "A: against azimuth", "array": "Slowness plane"}
    assert title[kind] in (tmp_path / "plot.html").read_text()[-300_000:]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("polarization A.mseed --band 10 2", "10 to 2 Hz is no band"),
        ("polarization A.mseed --band 0.1 2", "no unbroken 400 s"),
        ("polarization A.mseed --start 2026-01-01", "A has no data in that time"),
        ("polarization stations.csv", "holds no miniSEED"),
        ("polarization nothing.mseed", "cannot be read"),
        ("polarization S1.mseed", "needs a vertical and two horizontals"),
        ("ratios A.mseed --reference B", "'B' is not one of the stations: A"),
        ("ratios A.mseed --reference A", "a station beside the reference"),
        ("ratios A.mseed --window 500", "no usable window of 500 s"),
        ("ratios S1.mseed", "needs a vertical and two horizontals for H/V"),
        ("array S0.mseed S1.mseed --stations stations.csv --band 2 5", "three sensors or more"),
        ("array . --stations stations.csv --band 2 45", "usable only up to 40 Hz"),
    ],
)
def test_bad_input_gets_its_cause(tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    ring(tmp_path)
    write(tmp_path, "A", noise(60))
    with pytest.raises(InputError, match=message):
        analyse(*arguments.split())
