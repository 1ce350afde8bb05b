from stations import requests
from stations.archive.reading import read
from stations.models import Channel
from stations.spans import Span
from tests.support.pipeline import NOON_S, TREMOR
from tests.support.uploads import at


def channels_of(site, letters="ZNE"):
    return Channel.objects.filter(sensor__site=site, orientation__in=letters)


def test_the_rate_is_the_lowest_whose_filter_passes_the_band():
    assert [requests.rate_for(hz) for hz in (20, 20.1, 30, 40, 401)] == [50, 80, 80, 100, None]


def test_a_site_sends_the_chosen_channels_at_the_chosen_rate(field, site):
    window = Span(int(NOON_S - 10) * 10**9, int(NOON_S + 10) * 10**9)
    field.record(TREMOR)
    requests.request_rate(channels_of(site, "Z"), window, 80)
    assert requests.awaited(channels_of(site), window, 80) == {site.code: [window]}
    assert requests.awaited(channels_of(site, "NE"), window, 80) == {}
    field.sync([site.code])
    assert requests.awaited(channels_of(site), window, 80) == {}
    [stream] = (s for one in channels_of(site) for s in requests.streams_at(one, 80))
    [got] = read(stream, window.start_ns, window.end_ns)
    assert (stream.channel_code, got.rate_hz, len(got)) == ("EPZ", 80, 1600)
    site.requests.all().delete()
    requests.request_rate(channels_of(site, "Z"), window, 80)
    assert not site.requests.exists()


def test_nothing_is_asked_for_twice_and_events_come_first(site):
    requests.request_rate(channels_of(site, "Z"), Span(at(0), at(60)), 100)
    requests.request_full_rate(site, Span(at(90), at(120)), urgency=-1)
    for _ in range(2):
        requests.request_rate(channels_of(site, "ZN"), Span(at(0), at(120)), 80)
    asked = [(r.start_ns, r.end_ns, r.channels, r.rate_hz) for r in requests.open_requests(site)]
    assert asked == [
        (at(90), at(120), (), None),
        (at(0), at(60), (".DPZ",), 100),
        (at(60), at(90), (".DPZ",), 80),
        (at(0), at(90), (".DPN",), 80),
    ]
    requests.withdraw(channels_of(site), Span(at(0), at(120)), 80)
    assert [one.rate_hz for one in requests.open_requests(site)] == [None, 100]
