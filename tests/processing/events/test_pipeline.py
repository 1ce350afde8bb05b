"""From simulated sites, through real agents and HTTP, to a catalogue."""

import random
from dataclasses import replace

import numpy as np
import pytest

from demo.district import SITES, Place, Source
from demo.simulator import ground_velocity_m_s
from processing.events.models import Event
from processing.seismology.geometry import Position, hypocentral_km
from rsn.clock import DAY_NS, to_ns
from stations.archive.reading import read
from stations.models import Epoch, Stream
from tests.support.pipeline import CODES, TREMOR, do_owed_work

AROUND = round(TREMOR.time_s * 1e9) - DAY_NS, round(TREMOR.time_s * 1e9) + DAY_NS


def miss_km(event, source):
    truth = Position(source.place.latitude, source.place.longitude, source.place.depth_km)
    return hypocentral_km(event.preferred_origin.position, truth)


def true_ppv_mm_s(code, source=TREMOR):
    site = next(site for site in SITES if site.code == code)
    return 1000 * np.linalg.norm(ground_velocity_m_s(site, source), axis=0).max()


def current(event):
    return {one.site.code: one for one in event.amplitudes.filter(is_current=True)}


def everything_stored():
    waveforms = Stream.objects.exclude(kind="peaks")
    return [(stream, part) for stream in waveforms for part in read(stream, *AROUND)]


def test_a_tremor_is_located_and_sized_as_it_was_simulated(event):
    assert miss_km(event, TREMOR) < 0.2
    assert event.time.timestamp() == pytest.approx(TREMOR.time_s, abs=0.05)
    assert event.preferred_magnitude.value == pytest.approx(TREMOR.magnitude, abs=0.12)
    assert {arrival.pick.phase for arrival in event.preferred_origin.arrivals.all()} == {"P", "S"}


def test_nothing_above_50_hz_comes_unasked_and_only_full_rate_is_final(field, network):
    field.record(TREMOR, before_s=60, after_s=60)
    field.sync()
    do_owed_work()
    assert {part.rate_hz for _, part in everything_stored()} == {50}
    assert Stream.objects.filter(kind="peaks").count() == 3 * len(SITES)
    event = network.events.catalogue().get()
    first = current(event)
    assert {(one.standing, one.rate_hz) for one in first.values()} == {("provisional", 50)}
    assert not event.preferred_magnitude.is_final

    field.settle()
    fast = [(stream, part) for stream, part in everything_stored() if part.rate_hz > 50]
    assert len(fast) == 3 * len(SITES)
    for stream, part in fast:
        asked = stream.site.requests.all()
        assert min(one.start_ns for one in asked) <= part.start_ns
        assert part.end_ns <= max(one.end_ns for one in asked) < part.start_ns + 60e9
    event = network.events.catalogue().get()
    assert event.preferred_magnitude.is_final
    for code, amplitude in current(event).items():
        assert (amplitude.standing, amplitude.rate_hz > 50) == ("final", True)
        # The truth is taken at the samples, and the peak between them can only be higher.
        assert 0.97 < amplitude.ppv_vector_mm_s / true_ppv_mm_s(code) < 1.15
    assert min(first[code].ppv_vector_mm_s / true_ppv_mm_s(code) for code in first) < 0.7
    assert event.amplitudes.filter(is_current=False).exists()


def test_a_site_that_never_answers_delays_nothing_and_counts_when_it_does(field, network):
    field.record(TREMOR)
    silent, absent = "XX.SCH", "XX.RDG"
    field.sync([silent])
    field.settle([code for code in CODES if code not in (silent, absent)])
    event = network.events.catalogue().get()
    assert event.preferred_magnitude.is_final
    assert not event.preferred_magnitude.site_magnitudes.get(amplitude__site__code=silent).is_used
    assert (current(event)[silent].standing, current(event)[absent].standing) == (
        "provisional",
        "missing",
    )

    field.settle()
    again = network.events.catalogue().get()
    assert again.pk == event.pk
    assert {one.standing for one in current(again).values()} == {"final"}
    assert again.preferred_origin.site_count == len(SITES) > event.preferred_origin.site_count


@pytest.mark.parametrize("seed", range(2))
def test_sites_in_any_order_end_in_the_same_events(field, network, seed):
    second = Source(TREMOR.time_s + 14, Place(-2.0, 2.4, 0.8), 1.2)
    field.record(TREMOR, second)
    for code in random.Random(seed).sample(CODES, len(CODES)):
        field.settle([code])
    field.settle()
    events = list(network.events.standing().order_by("time"))
    assert len(events) == 2
    assert max(map(miss_km, events, (TREMOR, second))) < 0.3


def test_a_small_event_is_not_given_the_shaking_of_a_large_one_just_after(field, network):
    small, large = replace(TREMOR, magnitude=0.9), Source(TREMOR.time_s + 6, Place(-2, 2, 1), 2.3)
    field.record(small, large)
    field.settle()
    sizes = [one.preferred_magnitude.value for one in network.events.catalogue().order_by("time")]
    assert sizes == pytest.approx([0.9, 2.3], abs=0.2)


def test_quiet_ground_makes_no_event_and_no_request(field, network):
    field.record(replace(TREMOR, magnitude=-6), before_s=120)
    field.settle()
    assert not Event.objects.exists()
    assert not network.sites.filter(requests__isnull=False).exists()


def test_the_same_data_again_adds_no_result(field, event, tmp_path):
    counts = event.origins.count(), event.amplitudes.count(), event.magnitudes.count()
    field.close()
    for code in CODES:
        (tmp_path / code).rename(tmp_path / f"{code}.lost")
    field.agents.clear()
    field.settle()
    assert (event.origins.count(), event.amplitudes.count(), event.magnitudes.count()) == counts
    assert Event.objects.count() == 1


def test_a_site_with_no_response_gives_times_but_no_amplitudes_and_says_so(field, network):
    Epoch.objects.filter(channel__sensor__site__code="XX.HOS").delete()
    field.record(TREMOR)
    field.settle()
    event = network.events.catalogue().get()
    assert event.preferred_origin.arrivals.filter(pick__site__code="XX.HOS").exists()
    amplitude = current(event)["XX.HOS"]
    assert (amplitude.standing, amplitude.ppv_vector_mm_s) == ("missing", None)
    assert "response" in " ".join(amplitude.notes)


def test_results_name_the_streams_model_and_responses_behind_them(event, network):
    origin = event.preferred_origin
    assert origin.velocity_model == network.velocity_models.get()
    assert origin.settings["likelihood"]
    pick = origin.arrivals.get(pick__site__code="XX.SCH", pick__phase="P").pick
    assert (str(pick.stream)[:-1], pick.is_automatic) == ("XX.SCH..DP", True)
    assert event.window_start_ns < to_ns(pick.time) < event.window_end_ns
    epochs = Epoch.objects.filter(channel__sensor__site__code="XX.SCH")
    assert set(current(event)["XX.SCH"].epochs.values()) == {epoch.pk for epoch in epochs}
