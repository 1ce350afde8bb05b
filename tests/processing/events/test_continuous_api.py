from datetime import datetime

import numpy as np
import pytest

from rsn.clock import from_ns
from tests.support.people import client_of, member
from tests.support.pipeline import TREMOR, true_arrival_s
from tests.support.uploads import at, records, segment, send

API = "/api/v1/networks/district/"


def stretch(start_s, end_s):
    return {"start": from_ns(at(start_s)).isoformat(), "end": from_ns(at(end_s)).isoformat()}


def test_an_envelope_has_each_seconds_extremes_and_nulls_in_a_gap(site, analyst):
    ramp = np.arange(100, dtype=np.int32)
    send(site, records(segment(0, ramp), segment(3, -ramp), name="XX.SCH..DPZ"), filter=1)
    [found] = analyst.get(f"{API}envelopes/", {"site": "xx.sch", **stretch(0, 5)}).json()
    assert (found["channel"], found["step_s"]) == ("XX.SCH..DPZ", 1)
    assert found["least_counts"] == [0, 50, None, -49, -99]
    assert found["greatest_counts"] == [49, 99, None, 0, -50]


@pytest.mark.parametrize("end_s", [0, 70 * 86_400 + 1])
def test_an_envelope_of_no_time_or_of_too_long_is_refused(site, analyst, end_s):
    answer = analyst.get(f"{API}envelopes/", {"site": site.code, **stretch(0, end_s)})
    assert (answer.status_code, "70 days" in answer.json()["detail"]) == (400, True)


def test_triggers_are_listed_by_site_and_time_with_their_event(event, analyst):
    query = {"site": "XX.SCH", "start": event.time.isoformat()}
    first = analyst.get(f"{API}triggers/", query).json()["results"][-1]
    assert (first["site"], first["event"], first["phase"]) == ("XX.SCH", event.public_id, "P")
    time_s = datetime.fromisoformat(first["time"]).timestamp()
    assert time_s == pytest.approx(true_arrival_s(TREMOR, "XX.SCH", "P"), abs=0.1)
    assert analyst.get(f"{API}triggers/", {"end": event.time.isoformat()}).json()["count"] == 0


@pytest.mark.parametrize("route", ["triggers", "envelopes"])
def test_a_site_named_twice_and_a_regulator_are_refused_in_plain_words(site, analyst, route):
    query = {"site": ["XX.SCH", "XX.HOS"], **stretch(0, 5)}
    assert analyst.get(f"{API}{route}/", query).json() == {"detail": "Give site only once."}
    regulator = client_of(member(site.network, "regulator", [site]))
    assert "network's viewers can" in regulator.get(f"{API}{route}/").json()["detail"]
