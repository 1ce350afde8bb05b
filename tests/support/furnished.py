"""The district with one of everything, each named in a way that would do harm if it were run."""

import re
from dataclasses import dataclass
from datetime import timedelta
from unittest import mock

import numpy as np
from django.contrib.auth.tokens import default_token_generator
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from demo.district import MINES
from demo.networks import draw_zones
from processing.events import reviewing
from processing.events.calibrating import start_calibration
from processing.events.models import Amplitude
from processing.events.relocating import start_relocation
from processing.events.tuning import start_trial
from processing.slopes.series import add_readings
from processing.surveys.displacements import store_movements
from processing.surveys.reports.report import Movement
from processing.surveys.sources.places import Place
from rsn.accounts.models import User
from rsn.ledger.models import Work
from rsn_agent.wheel import build
from stations import sharing
from stations.alerts.raising import Message, announce
from stations.alerts.recipients import add_recipient
from stations.models import AgentLog, Examination
from stations.networks import ensure_network
from stations.people import invitations, subscriptions
from stations.tasks import EXAMINE
from tests.support import monitored, studies
from tests.support.mine_grids import control_points
from tests.support.people import client_of, member, patch, post
from tests.support.pipeline import NOON_S, do_owed_work
from tests.support.rated_events import FIRST, add_catalogue
from tests.support.records import add_limit

# A formula, both quotes, a tag, an entity, a blank in Plotly's templates, and the end of a script
MARK = "Zq~"
NAME = f"=\"'<b>{MARK}</b>&amp;%{{x}}</script>"
API = "/api/v1/"
NETWORK = API + "networks/district/"
HERE = {"latitude": MINES[0].latitude, "longitude": MINES[0].longitude}
_CELL = '"{}"'.format(NAME.replace('"', '""'))


@dataclass(frozen=True)
class Furnished:
    """`rows` has what goes in an address, by the word before it and the name of its blank."""

    rows: dict
    runs: dict

    def query_for(self, route):
        """What a route needs if it is to show something."""
        day = {"first_day": "2025-03-04", "last_day": "2025-03-04"}
        minute = {"start": "2025-03-04T12:00:00Z", "end": "2025-03-04T12:01:00Z"}
        queries = {
            "(vibration-)?(compliance|compliance-report|coverage)": day,
            "complaint": {"time": "2025-03-04 12:00"},
            "continuous|continuous-traces|download": {"start": NOON_S, "end": NOON_S + 9},
            "continuous-envelopes": minute | {"site": "XX.SCH"},
            "(activity-)?aftermath": {"event": self.rows["events/id"]},
            "event-source-trace": {"site": "XX.SCH"},
            "events-completeness|ground-motion-changes": {"network": "district"},
            "grid-position": HERE | {"depth_km": 1},
            "study-traces": minute | {"survey": self.rows["surveys/id"], "station": "A"},
            ".*/dataselect/1/query.*": minute | {"network": "XX", "station": "SCH"},
            ".*/station/1/query.*": {"network": "XX", "station": "SCH"},
        }
        return next((query for name, query in queries.items() if re.fullmatch(name, route)), {})


def is_whole(text):
    """Whether each name in it is as it was given. The audit log shows some values as JSON."""
    return text.count(MARK) == text.replace('\\"', '"').count(NAME)


def furnish(network, event):
    site = network.sites.get(code="XX.SCH")
    people = {role: member(network, role) for role in ("viewer", "analyst", "manager")}
    member(network, "regulator", [site])
    User.objects.create(email="admin@example.org", password=people["viewer"].password, is_admin=1)
    manager, client = people["manager"], client_of(people["manager"])
    _made(patch(client, NETWORK + "settings/", name=NAME, description=NAME))
    network.refresh_from_db()
    network.own_sites.update(name=NAME)
    site.refresh_from_db()
    rows = {"networks/slug": network.slug, "agent/name": build()[0], "sites/pk": site.pk}
    rows |= dict.fromkeys(["sites/code", "health/code", "thresholds/code"], site.code)
    rows |= _geography(network, client)
    rows |= _sites(network, site, manager)
    rows |= _vibration(network, site, client)
    rows |= _catalogue(network, event, manager, client)
    # A calibration takes two blasts, so the one counts twice.
    twice = [(network.blasts.get(), event)] * 2
    with mock.patch("processing.events.calibrating._matched", return_value=twice):
        do_owed_work()
        do_owed_work("batch")
    Examination.objects.update(end=timezone.now())
    rows["ground-motion/id"] = event.records.get(site=site).public_id
    rows |= _slopes(network, event, client)
    runs, of_surveys = _surveys(network, client)
    rows |= of_surveys | _people(network, people)
    stopped = Work.objects.create(job="x", error=NAME, stopped_at=FIRST)
    rows |= dict.fromkeys(["operations/pk", "failing/pk"], stopped.pk)
    return Furnished(rows, runs)


def _made(reply):
    assert reply.status_code < 300, reply.content
    return reply.json()


def _file(name, text):
    return SimpleUploadedFile(name, text.encode())


def _geography(network, client):
    grid = control_points() | {"name": NAME}
    _made(client.put(NETWORK + "grid/", grid, content_type="application/json"))
    drawing = (
        '{"type": "Feature", "properties": {"name": "NAME"}, "geometry": {"type": "Point", '
        f'"coordinates": [{HERE["longitude"]}, {HERE["latitude"]}]}}}}'
    ).replace("NAME", NAME.replace('"', '\\"'))
    _made(client.post(NETWORK + "plans/", {"file": _file("a.geojson", drawing), "name": NAME}))
    draw_zones(network)
    for zone in network.zones.all():
        zone.name = f"{NAME} {zone.name}"
        zone.save()
    network.alert_rules.update(zone=zone)
    return {
        "plans/pk": network.plans.get().pk,
        "zones/pk": zone.pk,
        "alert-rules/pk": network.alert_rules.get().pk,
    }


def _sites(network, site, manager):
    sensor = site.sensors.get()
    site.set_aside.create(reason="damaged", detail=NAME, digest="0", data=b"0")
    AgentLog.objects.create(site=site, text=NAME)
    for one in network.own_sites.all():
        EXAMINE.owe(one.pk, network.slug)
    neighbour = ensure_network("neighbour", NAME)
    lent = neighbour.own_sites.create(code="YY.LENT", name=NAME, elevation_m=300, **HERE)
    share = sharing.offer(lent, network.slug, member(neighbour, "manager"))
    recipient = add_recipient(network, "told@example.org", ["health"])
    alert = announce(network, Message("health", "a", NAME, NAME, "/", site), [])
    hold = network.holds.create(author=manager, reason=NAME, start=FIRST, end=timezone.now())
    return {
        "sensors/pk": sensor.pk,
        "calibrations/pk": sensor.calibrations.create(calibrated_on=FIRST.date(), note=NAME).pk,
        "shares/pk": share.pk,
        "alerts/id": alert.public_id,
        "holds/pk": hold.pk,
        **dict.fromkeys(["alerts/pk", "recipients/pk"], recipient.pk),
    }


def _vibration(network, site, client):
    limit = add_limit(site, name=NAME, level_mm_s=0.01)
    _made(post(client, NETWORK + "regulator-tokens/", name=NAME, sites=[site.code]))
    _made(post(client, NETWORK + "monthly-reports/", address="epa@example.org", sites=[site.code]))
    return {
        "limits/pk": limit.pk,
        "regulator-tokens/pk": network.regulator_tokens.get().pk,
        "monthly-reports/pk": network.monthly_reports.get().pk,
    }


def _catalogue(network, event, manager, client):
    reviewing.comment(event, manager, NAME)
    network.velocity_models.update(name=NAME)
    origin = event.preferred_origin
    place = {"latitude": origin.latitude, "longitude": origin.longitude}
    fired = {"name": NAME, "time": event.time, "elevation_m": -1000, "charge_kg": 50, **place}
    _made(post(client, NETWORK + "blasts/", **fired))
    relocation = start_relocation(network, manager)
    trial = start_trial(network, {}, event.time, event.time + timedelta(seconds=10), manager)
    past, truths = add_catalogue(network, 15)
    Amplitude.objects.filter(high_hz=None).update(high_hz=100)
    table = "id,time,latitude,longitude,magnitude\n" + "".join(
        f"{number},{one.time.isoformat()},{at.latitude},{at.longitude},{truth + 0.4}\n"
        for number, (one, truth) in enumerate(zip(past, truths, strict=True))
        for at in [one.preferred_origin]
    )
    reference = _made(post(client, NETWORK + "references/", name=NAME))["id"]
    theirs = f"{NETWORK}references/{reference}/"
    _made(client.post(theirs + "upload/", {"file": _file("theirs.csv", table)}))
    calibration = _made(post(client, theirs + "calibrate/"))
    old = "id,time,latitude,longitude,depth_km,magnitude\n"
    old += f"{_CELL},2024-06-01T00:00:00Z,{HERE['latitude']},{HERE['longitude']},1,2.5\n"
    named = {"imported_from": NAME, "magnitude_type": NAME}
    _made(client.post(NETWORK + "imports/", {"file": _file("old.csv", old), **named}))
    on_blasts = start_calibration(network, manager)
    return {
        **dict.fromkeys(["events/id", "sources/id"], event.public_id),
        **dict.fromkeys(["calibrations/version", "magnitudes/version"], calibration["version"]),
        **dict.fromkeys(["blast-calibration/pk", "blast-calibrations/pk"], on_blasts.pk),
        "velocity-models/version": 1,
        "blasts/id": network.blasts.get().public_id,
        "relocations/pk": relocation.pk,
        "detection-trials/pk": trial.pk,
        "references/pk": reference,
    }


def _slopes(network, event, client):
    start_s = int(NOON_S) - 6 * monitored.HOUR_S
    end = monitored.moment(start_s + 15 * monitored.HOUR_S)
    codes = ["XX.SCH", "XX.RDG"]
    monitor = monitored.start_monitor(network, start_s, codes, end=end, coda_end_s=3)
    after = -0.6 + 0.3 * np.log10(np.arange(1.5, 9))
    monitored.give_stacks(monitor, start_s, np.array([[0] * 6 + [-0.3, *after]]).T, noise=0.01)
    network.monitors.update(name=NAME)
    shaking = _made(post(client, API + "shakings/", monitor=monitor.pk, event=event.public_id))
    monitored.work()
    add_readings(network, {("rainfall", NAME): {event.time: 4.0}})
    return {
        "monitors/pk": monitor.pk,
        "series/pk": network.series.get().pk,
        **dict.fromkeys(["shakings/pk", "shakings/number"], shaking["id"]),
    }


def _surveys(network, client):
    survey = studies.upload_survey(client)
    network.surveys.update(name=NAME, table_name=NAME)
    network.surveys.get().files.filter(name="A.mseed").update(name=NAME)
    store_movements(network, [Movement(NAME, Place(-30.7501, 121.4711), 135, 4)], None)
    methods = {
        "polarization": {"bands_hz": [[4, 6]]},
        "ratios": {"band_hz": [4, 6], "reference": "REF"},
        "array": {"band_hz": [4, 6]},
    }
    made = {
        method: _made(studies.propose(client, survey=survey, name=NAME, **{method: settings}))
        for method, settings in methods.items()
    }
    studies.work()
    runs = {method: study["latest_run"] for method, study in made.items()}
    return runs, {
        **dict.fromkeys(["surveys/id", "uploads/id"], survey),
        **dict.fromkeys(["runs/id", "study-runs/id"], runs["polarization"]),
        "studies/id": made["polarization"]["id"],
        "new/method": "polarization",
        "tables/name": "arrows",
        "files/name": "C.mseed",
        "stations/name": "s.csv",
    }


def _people(network, people):
    viewer, analyst = people["viewer"], people["analyst"]
    invitation = invitations.invite(network, people["manager"], "new@example.org", "viewer")
    membership = viewer.memberships.get()
    client_of(analyst)
    analyst.tokens.update(name=NAME)
    unused = member(ensure_network("neighbour"), "viewer")
    return {
        "members/pk": membership.pk,
        "invitations/pk": invitation.pk,
        "tokens/pk": analyst.tokens.get().pk,
        "invitations/secret": invitations.path_to_copy(invitation).split("/")[2],
        "digests/secret": subscriptions.stopping_secret(membership),
        "reset/secret": f"{unused.pk}-{default_token_generator.make_token(unused)}",
    }
