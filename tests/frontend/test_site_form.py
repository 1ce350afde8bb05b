import shlex
from datetime import UTC, datetime, timedelta
from io import BytesIO

import numpy as np
import obspy
import pytest
from django.test import Client
from django.utils import timezone

from rsn.accounts.models import User
from rsn.errors import InputError
from stations.ingest import enrolment
from stations.metadata.responses import table_of
from stations.models import EnrolmentCode, Epoch, Site, SiteToken
from tests.support.people import client_of, member
from tests.support.uploads import noise, records, segment, send

SITES = "/networks/district/sites/"
GEOPHONE = {
    **{"code": "xx.new", "latitude": -30.4, "longitude": 121.1, "elevation_m": 400},
    **{"sensor": "geophone-4.5", "counts_per_volt": 1e6, "channels": "EH", "source": "/data"},
}


@pytest.fixture
def manager(network):
    return client_of(member(network, "manager"))


def epochs(code="XX.NEW"):
    rows = Epoch.objects.filter(channel__sensor__site__code=code, replaced_at=None)
    return list(rows.order_by("channel__orientation", "pk"))


def gain_at(epoch, hz):
    return np.interp(hz, table_of(epoch)[0], np.abs(table_of(epoch)[1]))


def test_a_preset_and_an_accelerometers_data_sheet_give_their_textbook_responses(manager):
    manager.post(SITES + "add/", GEOPHONE | {"azimuth_deg": 238, "burial_m": 30})
    east, north, up = epochs()
    assert (east.azimuth_deg, north.azimuth_deg, up.dip_deg, up.burial_m) == (328, 238, -90, 30)
    assert gain_at(up, [4.5, 200]) == pytest.approx([28.8e6 / (2 * 0.7), 28.8e6], rel=0.002)
    other = {"sensor": "accelerometer", "volts": 9.80665, "channels": "HN1, HN2 HNZ"}
    manager.post(SITES + "XX.NEW/sensor/", GEOPHONE | other)
    assert epochs()[0].azimuth_deg is None
    assert gain_at(epochs()[0], 10) == pytest.approx(1e6 * 2 * np.pi * 10, rel=0.002)


def test_stationxml_gives_the_sensor_and_whatever_is_not_typed(manager):
    inventory = obspy.read_inventory().select(station="RJOB")
    file = BytesIO()
    inventory.write(file, "STATIONXML")

    def add(**typed):
        file.seek(0)
        return manager.post(SITES + "add/", {"sensor": "stationxml", "stationxml": file} | typed)

    assert "km from the other sites" in add(source="/data").text
    assert not Site.objects.filter(code="BW.RJOB").exists()
    add(source="/data", code="XX.NEW", latitude=-30.4, longitude=121.1, azimuth_deg=10)
    east, *_ = epochs()
    channel = inventory[0][-1].select(channel="EHE")[0]
    assert (east.latitude, east.elevation_m, east.azimuth_deg) == (-30.4, 860, 100)
    assert east.sensitivity == channel.response.instrument_sensitivity.value


@pytest.mark.parametrize(
    ("mistake", "cause"),
    [
        ({"counts_per_volt": ""}, "This is needed"),
        ({"code": "XX.SCH"}, "is taken"),
        ({"code": "NEW"}, "such as XX.NLS"),
        ({"code": "XX.TOOLONG"}, "1 to 5"),
        ({"latitude": 30.4}, "Check the signs"),
        ({"channels": "E"}, "Write two letters"),
        ({"sensor": "stationxml"}, "Choose a file"),
        ({"start": "03/04/2026"}, "Write it as"),
        ({"source": "data"}, "whole path"),
    ],
)
def test_a_mistake_is_named_keeps_what_was_typed_and_adds_nothing(manager, mistake, cause):
    page = manager.post(SITES + "add/", GEOPHONE | {"name": "North pit"} | mistake).text
    assert cause in page
    assert 'value="North pit"' in page
    assert Site.objects.count() == 8


def test_a_swap_makes_a_new_epoch_and_a_correction_replaces_one(manager):
    manager.post(SITES + "add/", GEOPHONE | {"channels": "DP"})

    def change(**typed):
        sensor = Site.objects.get(code="XX.NEW").sensors.get()
        return manager.post(f"{SITES}XX.NEW/sensor/?of={sensor.pk}", GEOPHONE | typed)

    change(change="correct", start="2025-01-01")
    assert [str(one.channel) for one in epochs()] == [f"XX.NEW..EH{end}" for end in "ENZ"]
    assert "must be after that" in change(change="swap", start="2024-01-01").text
    change(change="swap", start="2025-06-01 08:00", volts=80)
    change(change="correct", start="2025-06-01 08:00", sensor="kept", burial_m=2)
    swapped = datetime(2025, 6, 1, 8, tzinfo=UTC)
    old, new = epochs()[-2:]
    assert (old.end, old.burial_m, new.start, new.burial_m) == (swapped, 0, swapped, 2)
    assert [gain_at(one, 200) for one in (old, new)] == pytest.approx([28.8e6, 80e6], rel=0.002)
    assert "overlap" in change(change="correct", start="2024-03-01").text
    assert epochs()[-2:] == [old, new]
    change(change="correct", start="2025-03-01", sensor="kept")
    old, new = epochs()[-2:]
    assert old.end == new.start == datetime(2025, 3, 1, tzinfo=UTC)


def test_adding_a_sensor_never_replaces_one_and_a_swaps_file_keeps_its_orientation(manager, site):
    def change(query, **typed):
        place = {name: getattr(site, name) for name in ("latitude", "longitude", "elevation_m")}
        return manager.post(f"{SITES}XX.SCH/sensor/{query}", GEOPHONE | place | typed)

    before = epochs("XX.SCH")
    assert "Change or swap" in change("", channels="DP").text
    assert epochs("XX.SCH") == before
    inventory = obspy.read_inventory().select(station="RJOB", channel="EHN")
    for channel in (one for station in inventory[0] for one in station):
        channel.azimuth, channel.depth = 238, 100
    inventory.write(file := BytesIO(), "STATIONXML")
    file.seek(0)
    shown = {"azimuth_deg": 0, "burial_m": 0, "change": "swap", "start": "2025-01-01"}
    change(f"?of={site.sensors.get().pk}", sensor="stationxml", stationxml=file, **shown)
    [new] = [one for one in epochs("XX.SCH") if one.start]
    assert (new.azimuth_deg, new.burial_m) == (238, 100)


def test_a_mistyped_site_is_deleted_and_one_with_data_is_retired(manager, site):
    manager.post(SITES + "add/", GEOPHONE)
    token = SiteToken.issue(site=site)
    send(site, records(segment(0, noise(500))), token=token)
    for code in ("XX.NEW", "XX.SCH"):
        manager.post(f"{SITES}{code}/retire/")
    assert list(Site.objects.filter(is_retired=True)) == [site]
    assert (Site.objects.count(), send(site, token=token).status_code) == (8, 401)


def test_a_code_works_once_and_ends_the_sites_earlier_token(site):
    def redeem(code):
        return Client().post("/agent/v1/enrol", headers={"Authorization": f"Bearer {code}"})

    superseded, code = enrolment.new_code(site), enrolment.new_code(site)
    assert send(site, token=code).status_code == redeem(superseded).status_code == 401
    first = redeem(code).json()["token"]
    assert (send(site, token=first).status_code, redeem(code).status_code) == (200, 401)
    redeem(enrolment.new_code(site))
    assert send(site, token=first).status_code == 401
    stale = enrolment.new_code(site)
    EnrolmentCode.objects.update(created_at=timezone.now() - timedelta(days=8))
    assert "7 days" in redeem(stale).json()["detail"]


def test_a_folders_name_stays_text_in_the_command():
    folder = "/data/it's $(here); `now`"
    [line] = enrolment.commands("http://a", "XX.A", "code", enrolment.AgentChoices(folder)).values()
    assert shlex.split(line)[-2:] == ["--folder", folder]
    with pytest.raises(InputError, match="cannot hold"):
        enrolment.AgentChoices('D:\\a" & b')


def test_every_page_of_a_new_network_without_sites_works(db):
    admin = client_of(User.objects.create(email="admin@example.org", is_admin=True))
    given = {"name": "New mine", "slug": "new", "time_zone": "Africa/Accra"}
    assert "Add a site" in admin.post("/networks/", given, follow=True).text
    assert "has that name already" in admin.post("/networks/", given).text
    pages = ["", "events/", "review/", "ground-motion/", "sites/", "sites/health/", "alerts/"]
    pages += ["waveforms/", "waveforms/day/", "waveforms/traces?start=1&end=9", "setup/"]
    pages += [
        f"setup/{one}/" for one in ("location", "blasts", "blast-calibration", "alerts", "archive")
    ]
    pages += ["setup/zones/", "setup/detection/"]
    for page in pages:
        assert admin.get(f"/networks/new/{page}", follow=True).status_code == 200, page
    window = {"network": "new", "start": "2025-01-01T00:00", "end": "2025-01-01T00:01"}
    assert "no site" in admin.post("/api/v1/events/", window, "application/json").json()["detail"]
