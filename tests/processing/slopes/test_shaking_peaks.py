"""Which measured peak velocities stand behind a shaking's stress, and on the timeline."""

from datetime import timedelta

import numpy as np
import pytest
from django.core.management import call_command

from processing.slopes.models import Shaking
from processing.slopes.shakings import start_shaking
from processing.vibration.models import Record
from processing.vibration.versions import revising
from tests.support.monitored import (
    CODES,
    HOUR_S,
    give_stacks,
    hours_ago,
    moment,
    start_monitor,
    work,
)
from tests.support.people import client_of, member

SHAKEN_S = hours_ago(4)


@pytest.fixture
def monitor(wall):
    monitor = start_monitor(wall, start_s := SHAKEN_S - 6 * HOUR_S)
    give_stacks(monitor, start_s, np.outer([0] * 6 + [-0.5] * 3, [1, 1, 1]))
    return monitor


def shake(wall, code, after_s, ppv_mm_s, standing="final"):
    time = moment(SHAKEN_S + after_s)
    values = {"time": time, "window_start": time, "window_end": time + timedelta(seconds=5)}
    values |= {"ppv_vector_mm_s": ppv_mm_s, "standing": standing}
    with revising(wall) as revise:
        return revise(Record(network=wall, site=wall.sites.get(code=code)), values)


def stress_of(shaking):
    work()
    shaking.refresh_from_db()
    stress = shaking.result["stress"]
    return stress and (stress["ppv_mm_s"], stress["site_count"], stress["is_lower_bound"])


def test_a_chosen_time_takes_each_sites_greatest_peak_and_follows_revisions(wall, monitor):
    shaking = start_shaking(Shaking(monitor=monitor, time=moment(SHAKEN_S)))
    assert stress_of(shaking) is None
    record = shake(wall, CODES[0], 20, 10)
    shake(wall, CODES[0], 70, 2)
    shake(wall, CODES[1], 20, 20)
    shake(wall, CODES[1], 600, 99)
    shake(wall, CODES[3], 20, 99)
    assert stress_of(shaking) == (15, 2, False)
    with revising(wall) as revise:
        revise(record, {"ppv_vector_mm_s": 30})
    assert stress_of(shaking) == (25, 2, False)


def test_a_clipped_peak_makes_the_stress_a_lower_bound_and_is_not_left_out(wall, monitor):
    shaking = start_shaking(Shaking(monitor=monitor, time=moment(SHAKEN_S)))
    shake(wall, CODES[0], 1, 1, "provisional")
    assert stress_of(shaking) == (1, 1, True)
    shake(wall, CODES[1], 1, 10)
    assert stress_of(shaking) == (10, 1, False)
    shake(wall, CODES[2], 1, 50, "lower-bound")
    assert stress_of(shaking) == (30, 2, True)


def test_imported_events_keep_their_magnitude_type_and_can_be_chosen(wall, monitor, tmp_path):
    (tmp_path / "old.csv").write_text(
        "time,latitude,longitude,depth_km,Mw,type\n"
        f"{moment(SHAKEN_S).isoformat()},-30.1,121.9,,4.4,\n"
        f"{moment(SHAKEN_S - HOUR_S).isoformat()},-30.8,121.6,,,quarry blast\n"
    )
    call_command("import", "events", str(tmp_path / "old.csv"), "--network", "wall")
    shake(wall, CODES[0], 25, 26.2)
    shake(wall, CODES[1], 25, 3.8)
    analyst, url = (
        client_of(member(wall, "analyst")),
        f"/networks/wall/slopes/monitors/{monitor.pk}",
    )

    pictures = analyst.get(f"{url}/pictures").json()
    large, small = pictures["events"]["rows"]
    assert (large[2:], small[2:]) == (
        [4.4, None, False, "Mw", False],
        [None, None, False, "M", True],
    )
    assert pictures["other_peaks"] == [[SHAKEN_S + 25, 26.2, True]]
    rows = analyst.get(f"/api/v1/monitors/{monitor.pk}/events/").json()["results"]
    assert [(r["magnitude"], r["magnitude_type"]) for r in rows] == [(None, None), (4.4, "Mw")]
    peaks = analyst.get(f"/api/v1/monitors/{monitor.pk}/peaks/").json()["results"]
    assert [(r["site"], r["event"], r["ppv_vector_mm_s"]) for r in peaks] == [
        (CODES[0], None, 26.2),
        (CODES[1], None, 3.8),
    ]

    form = analyst.get(f"{url}/shakings/").context["form"]
    labels = [label.split(", ", 1)[1] for _, label in form.fields["event"].choices[1:]]
    assert labels == ["Mw 4.4, imported", "No magnitude, imported"]
    given = {name: value for name, value in form.initial.items() if value is not None}
    analyst.post(f"{url}/shakings/", given | {"event": large[0]})
    assert stress_of(monitor.shakings.get()) == (15, 2, False)
