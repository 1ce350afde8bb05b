from datetime import UTC, datetime, timedelta

import pytest
from django.core.management import call_command

from processing.events.blast_log import match
from processing.events.models import Event
from rsn.errors import InputError
from tests.support.pipeline import TREMOR

LOG = """Blast,Date,Time,Lat,Lon,Elev (ft),MIC (kg)
A-12,2025-03-04,20:00:00.370,-30.42,121.08,1000,85
A-13,2025-03-05,06:30,-30.41,121.07,-200,
"""


@pytest.fixture
def bring(network, tmp_path):
    def run(text):
        (tmp_path / "log.csv").write_text(text)
        return call_command("import", "blasts", str(tmp_path / "log.csv"), "--network", "district")

    return run


def test_times_are_in_the_networks_zone_and_exact_when_they_have_a_fraction(bring, network):
    assert "taken as Australia/Perth" in bring(LOG)
    rough, exact = network.blasts.all()
    assert (exact.time, exact.is_time_exact) == (datetime(2025, 3, 4, 12, 0, 0, 370_000, UTC), True)
    assert (exact.elevation_m, exact.charge_kg) == (pytest.approx(304.8), 85)
    assert (rough.is_time_exact, rough.charge_kg) == (False, None)


def test_importing_again_changes_nothing_but_what_was_corrected(bring, network):
    bring(LOG)
    assert "0 new, 0 corrected" in bring(LOG)
    assert "0 new, 1 corrected" in bring(LOG.replace(",85", ",95"))
    assert [blast.charge_kg for blast in network.blasts.all()] == [None, 95]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LOG + "A-14,2025-03-06,06:30,-30.41,121.07,,5", "row 4.*elevation_m"),
        (LOG + "A-13,2025-03-05,06:30,-30.41,121.07,-300,", "row 4.*also in row 3"),
        (LOG.replace("Elev (ft)", "Depth").replace("1000", "8"), "row 2.*unit"),
    ],
)
def test_a_bad_log_is_refused_whole(bring, network, text, cause):
    with pytest.raises(InputError, match=cause):
        bring(text)
    assert not network.blasts.exists()


def test_a_blast_matches_the_event_at_its_time_and_place_unless_that_is_no_blast(event, network):
    place = {
        "latitude": TREMOR.place.latitude,
        "longitude": TREMOR.place.longitude,
        "elevation_m": 0,
    }
    blast = network.blasts.create(time=event.time + timedelta(minutes=2), **place)
    assert match(blast).event == event
    blast.is_time_exact = True
    assert match(blast).event is None
    blast.time, blast.latitude = event.time, blast.latitude + 0.1
    assert match(blast).event is None
    blast.latitude -= 0.1
    Event.objects.update(type="mining-induced")
    assert match(blast).event is None
