"""An hour of 60 channels at 50 Hz, beside ObsPy: python -m benchmarks.trigger"""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
import obspy
from obspy.signal.trigger import coincidence_trigger

from processing.seismology.association import associate
from processing.seismology.detection_settings import DetectionSettings
from processing.seismology.recording import Recording, Trace
from processing.seismology.trigger import Trigger, find_triggers
from tests.support import simulated_day, simulated_ground
from tests.support.detection import UNIFORM_ROCK, network_of

SITES, SECONDS, RATE_HZ = 20, 3600, 50
SETTINGS = DetectionSettings.for_network(SITES)


def steady_noise() -> list[Recording]:
    """With an event every five minutes."""
    rng = np.random.default_rng(0)
    sources = [
        simulated_ground.Source(time_s, simulated_ground.place(*rng.uniform(0.5, 3, 3)))
        for time_s in range(100, SECONDS, 300)
    ]
    sensors = simulated_ground.scattered_sites(SITES, 10, rng)
    return simulated_ground.record(sources, sensors, SECONDS, RATE_HZ, rng)


def city_noise(like: list[Recording]) -> list[Recording]:
    rng = np.random.default_rng(0)
    real = [one for _ in range(3) for one in simulated_day.simulate([], SECONDS, rng)[1]]

    def in_counts(trace: Trace) -> Trace:
        return replace(trace, samples=np.rint(trace.samples).astype(np.int32))

    return [
        replace(
            site,
            components=tuple(
                replace(c, traces=tuple(map(in_counts, c.traces))) for c in noise.components
            ),
        )
        for site, noise in zip(like, real, strict=False)
    ]


def ours(recordings: list[Recording]) -> list[Trigger]:
    return [one for site in recordings for one in find_triggers(site, 0, 2**62, SETTINGS)]


def obspys(recordings: list[Recording]) -> None:
    for low_hz, high_hz in SETTINGS.bands_hz(RATE_HZ):
        stream = obspy.Stream(
            obspy.Trace(
                trace.samples,
                {
                    "station": site.site,
                    "channel": component.name,
                    "sampling_rate": RATE_HZ,
                    "starttime": obspy.UTCDateTime(ns=trace.start_ns),
                },
            )
            for site in recordings
            for component in site.components
            for trace in component.traces
        )
        stream.filter("bandpass", freqmin=low_hz, freqmax=high_hz)
        windows = {"sta": SETTINGS.sta_s, "lta": SETTINGS.lta_s}
        coincidence_trigger("recstalta", SETTINGS.trigger_ratio, 1, stream, 9, **windows)


def least_cpu_s(work: Callable[[], object]) -> float:
    def once() -> float:
        started_s = time.process_time()
        work()
        return time.process_time() - started_s

    return min(once() for _ in range(4))


def compare(name: str, recordings: list[Recording]) -> None:
    bands = len(SETTINGS.bands_hz(RATE_HZ))
    ours_s, theirs_s = (least_cpu_s(partial(each, recordings)) / bands for each in (ours, obspys))
    triggers, network = ours(recordings), network_of(recordings, UNIFORM_ROCK)
    joining_s = least_cpu_s(partial(associate, triggers, network, SETTINGS.min_sites))
    print(
        f"{name}: {ours_s:.3f} s a band, ObsPy {theirs_s:.3f} s: {theirs_s / ours_s:.1f} times. "
        f"Associating its {len(triggers)} triggers: {joining_s:.2f} s."
    )


def main() -> None:
    steady = steady_noise()
    compare("Steady noise", steady)
    compare("City noise", city_noise(steady))


if __name__ == "__main__":
    main()
