"""From simulated sites, through real agents and HTTP, to a catalogue."""

import random
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from demo import digitisers
from demo.district import SITES, Place, Source
from demo.simulator import ground_velocity_m_s
from processing.events.detecting import DetectionSettings, detect, detection_settings, search
from processing.events.locating import observation_of
from processing.events.models import Event, NetworkSettings
from processing.events.setup import Setup
from processing.seismology.geometry import Position, hypocentral_km
from processing.seismology.location import LocatorSettings, locate
from processing.seismology.search_volume import SearchVolume
from rsn.clock import DAY_NS, SECOND_NS, from_ns, to_ns
from stations.archive.reading import read
from stations.models import Epoch, Stream
from stations.spans import Span
from tests.support.pipeline import CODES, NOON_S, TREMOR, do_owed_work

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
    assert event.preferred_origin.grade == "A"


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


def test_shuffled_and_late_uploads_end_in_the_catalogue_of_whole_data(field, network):
    """Each site's data comes in three pieces, cut within the events, with work done in between."""
    sources = TREMOR, Source(TREMOR.time_s + 3.5, Place(-2.0, 2.4, 0.8), 1.6)
    rng, noon_s = random.Random(0), int(NOON_S)
    pieces = [
        (site, noon_s + start_s, noon_s + end_s)
        for site in SITES
        for start_s, end_s in pairwise([-20, rng.randint(-4, 2), rng.randint(3, 7), 28])
    ]
    for number, (site, *span) in enumerate(rng.sample(pieces, len(pieces))):
        digitisers.write(field.folder / "recordings", site, sources, *span)
        field.sync([site.code])
        if number % 4 == 3:
            do_owed_work()
    field.settle()

    setup = Setup.of(network, from_ns(noon_s * SECOND_NS))
    settings, whole = detection_settings(setup, {}), Span(*AROUND)
    for site in setup.sites.values():
        stored = [row.as_found(site.code) for row in site.triggers.order_by("time_ns")]
        assert stored == search(site, whole, settings)[0]
    events = list(network.events.standing().order_by("time"))
    for event, source, candidate in zip(
        events, sources, detect(setup, whole, settings), strict=True
    ):
        times_ns = event.triggers.order_by("time_ns").values_list("time_ns", flat=True)
        assert list(times_ns) == [one.time_ns for one in candidate.triggers]
        assert miss_km(event, source) < 0.2
        assert event.preferred_origin.site_count == len(SITES)
        assert candidate.magnitude == pytest.approx(source.magnitude, abs=0.6)


def test_a_networks_own_settings_hold_and_others_can_be_tried_without_storing(field, network):
    NetworkSettings.objects.create(network=network, detection={"min_sites": 8, "sta_s": None})
    field.record(TREMOR)
    field.settle(CODES[:7])
    setup = Setup.of(network, from_ns(AROUND[0]))
    assert len(detect(setup, Span(*AROUND), detection_settings(setup, {}))) == 1
    assert detect(setup, Span(AROUND[0], round(NOON_S - 2) * SECOND_NS), DetectionSettings()) == []
    assert not Event.objects.exists()


def test_two_sites_make_a_possible_event_which_late_ones_locate(field, network):
    field.record(TREMOR)
    field.settle(["XX.SCH", "XX.SDP"])
    possible = network.events.possible().get()
    assert "only 2" in possible.remark
    field.settle()
    assert network.events.catalogue().get().pk == Event.objects.get().pk == possible.pk


def test_a_site_without_gps_is_asked_for_more_and_gives_its_s_minus_p(field, network):
    late = SITES[CODES.index("XX.HOS")]
    network.sites.filter(code=late.code).update(has_gps=False)
    for site in SITES:
        source = replace(TREMOR, time_s=TREMOR.time_s + 1.6 * (site is late))
        digitisers.write(
            field.folder / "recordings", site, [source], int(NOON_S - 20), int(NOON_S + 25)
        )
    field.settle()
    event = network.events.standing().get()
    assert miss_km(event, TREMOR) < 0.2
    assert (
        event.preferred_origin.arrivals.filter(pick__site__code=late.code, is_used=True).count()
        == 2
    )
    asked = network.sites.get(code=late.code).requests.order_by("start_ns").first()
    assert asked.start_ns == event.window_start_ns - 2 * SECOND_NS


def test_an_earthquake_beyond_the_search_volume_is_marked_and_not_placed(field, network):
    field.record(Source(NOON_S, Place(-35, 0, 8), 2.8))
    field.settle()
    event = network.events.standing().get()
    assert (event.is_distant, event.preferred_origin) == (True, None)
    assert "from the west" in event.remark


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
    setup, settings = Setup.of_event(event), dict(origin.settings)
    volume = SearchVolume(**settings.pop("volume"))
    observations = [observation_of(setup, arrival.pick) for arrival in origin.arrivals.all()]
    again = locate(observations, setup.travel_times, volume, LocatorSettings(**settings))
    assert hypocentral_km(again.position, origin.position) < 0.001
    pick = origin.arrivals.get(pick__site__code="XX.SCH", pick__phase="P").pick
    assert (str(pick.stream)[:-1], pick.is_automatic) == ("XX.SCH..DP", True)
    assert event.window_start_ns < to_ns(pick.time) < event.window_end_ns
    epochs = Epoch.objects.filter(channel__sensor__site__code="XX.SCH")
    assert set(current(event)["XX.SCH"].epochs.values()) == {epoch.pk for epoch in epochs}
