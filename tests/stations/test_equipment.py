from stations.equipment import site_with_sensors, with_sensors
from stations.models import Site
from tests.support.uploads import noise, records, segment, send


def tree_of(site):
    return [
        (
            channel,
            channel.sensor.site,
            list(channel.epochs.all()),
            [*map(str, channel.streams.all())],
        )
        for sensor in site.sensors.all()
        for channel in sensor.channels.all()
    ]


def test_one_site_is_loaded_as_django_would_prefetch_it(site, django_assert_num_queries):
    send(site, records(segment(0, noise(100)), name="XX.SCH..DPZ"), filter=1)
    send(site, records(segment(0, noise(100)), name="XX.SCH.10.HNZ"))
    expected, found = (
        tree_of(with_sensors(Site.objects.all()).get(pk=site.pk)),
        site_with_sensors(site.pk),
    )
    with django_assert_num_queries(0):
        assert tree_of(found) == expected
    assert sum(len(streams) for *_, streams in expected) == 2
    assert found.sensors.filter(code="HN").count() == 1
