import json

import ezdxf
import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.test import Client
from numpy.polynomial.polynomial import polyval2d

from rsn.errors import InputError
from stations.geography.grids import WGS84, from_epsg
from stations.geography.polynomial import polynomial_of
from stations.models import MineGrid
from tests.support.mine_grids import MARKUP, control_points, degrees_of, give_grid, saved, workings
from tests.support.people import client_of, member

API = "/api/v1/networks/district"
PAGE = "/networks/district/setup/geography/"
POINTS = control_points()
# Transverse Mercator, old datums, US feet, northing first, westing and southing, far north, 180°
SYSTEMS = [
    (28351, -30.4, 121.1),
    (20351, -30.4, 121.1),
    (3421, 40.8, -116.0),
    (31468, 48.1, 11.6),
    (2052, -26.4, 27.4),
    (25833, 78.2, 15.6),
    (3460, -16.8, 179.99),
]


@pytest.fixture
def manager(network):
    return client_of(member(network, "manager"))


def put(client, **grid):
    return client.put(f"{API}/grid/", grid, content_type="application/json")


def upload(client, data, name="workings.dxf", **more):
    return client.post(f"{API}/plans/", {"file": SimpleUploadedFile(name, data), **more})


def features(client, plan):
    found = json.loads(client.get(f"{API}/plans/{plan['id']}/geojson/").content)["features"]
    return {one["properties"]["name"]: one["geometry"]["coordinates"] for one in found}


@pytest.mark.parametrize(("epsg", "latitude", "longitude"), SYSTEMS)
def test_coordinates_go_there_and_back_within_a_centimetre(epsg, latitude, longitude):
    grid = from_epsg(epsg)
    offsets = np.random.default_rng(epsg).uniform(-0.2, 0.2, (2, 200))
    start = latitude + offsets[0], (longitude + offsets[1] + 180) % 360 - 180
    on_grid = grid.to_grid(*start)
    back = grid.to_degrees(*on_grid)
    assert WGS84.inv(*start[::-1], *back[::-1])[2].max() < 0.01
    fitted = polynomial_of(grid, latitude, longitude)
    scaled = offsets / np.array(fitted["reach_deg"])[:, None]
    for name, truth in zip(("eastings", "northings"), on_grid, strict=True):
        assert polyval2d(*scaled, fitted[name]) == pytest.approx(truth, abs=0.01)


def test_a_utm_zone_has_its_false_easting_on_its_meridian(manager):
    assert put(manager, epsg=32751, sea_level=1000).status_code == 200
    found = manager.get(f"{API}/grid/position/?latitude=0&longitude=123&depth_km=0.25").json()
    assert [found[n] for n in ("easting", "northing", "level")] == pytest.approx(
        [5e5, 1e7, 750], abs=1e-3
    )


def test_control_points_give_the_true_grid_both_ways_within_a_centimetre(manager):
    assert put(manager, **POINTS).status_code == 200
    for easting, northing in (
        np.random.default_rng(0).uniform([6e3, 16e3], [14e3, 24e3], (8, 2)).tolist()
    ):
        asked = {"easting": easting, "northing": northing, "level": 4200}
        found = manager.get(f"{API}/grid/position/", asked).json()
        truth = degrees_of(easting, northing)
        assert WGS84.inv(found["longitude"], found["latitude"], *truth[::-1])[2] < 0.01
        assert found["depth_km"] == pytest.approx(0.8)
        place = {name: found[name] for name in ("latitude", "longitude", "depth_km")}
        back = manager.get(f"{API}/grid/position/", place).json()
        assert {name: back[name] for name in asked} == pytest.approx(asked, abs=0.01)


SWAPPED = {
    f"{a}_{n}": POINTS[f"{b}_{n}"]
    for a, b in [("easting", "northing"), ("northing", "easting")]
    for n in (1, 2)
}


@pytest.mark.parametrize(
    ("grid", "cause"),
    [
        (POINTS | SWAPPED, "mirrored, as if easting and northing are swapped"),
        (POINTS | {"easting_1": -8000, "easting_2": -13_000}, "eastings grow westward"),
        (POINTS | {"north_deg": None}, "bearing of 37°"),
        (POINTS | {"easting_2": 13_500}, "a scale of 1.08"),
        (POINTS | {"unit": "ft"}, "seems to be in metres"),
        (POINTS | {"latitude_1": 30.4}, "km from XX"),
        (
            POINTS | {"latitude_2": POINTS["latitude_1"], "longitude_2": POINTS["longitude_1"]},
            "0 m apart",
        ),
        (POINTS | {"epsg": 28351}, "either"),
        ({"epsg": 4326}, "not a map grid"),
        ({"epsg": 32633}, "not for where"),
        ({"epsg": 12}, "not a known"),
    ],
)
def test_a_grid_that_cannot_be_right_is_refused_with_its_cause(manager, grid, cause):
    assert cause in put(manager, **grid).json()["detail"]
    typed = {name: value for name, value in grid.items() if value is not None}
    form = {"name": "Mine", "unit": "m", "sea_level": 0, "set-grid": ""} | typed
    assert cause in manager.post(PAGE, form).text
    assert not MineGrid.objects.exists()


def test_sites_and_blasts_are_imported_on_the_grid(network, tmp_path):
    def bring(kind, text):
        (tmp_path / "t.csv").write_text(text)
        call_command("import", kind, str(tmp_path / "t.csv"), "--network", "district")

    sites = "Station,Easting (m),Northing (m),RL\nXX.NEW,11000,19500,5400\n"
    with pytest.raises(InputError, match="first give the network a mine grid"):
        bring("stations", sites)
    give_grid(network)
    bring("stations", sites)
    bring("blasts", "time,east,north,level\n2025-03-04 10:00,11000,19500,5400\n")
    for row in (network.sites.get(code="XX.NEW"), network.blasts.get()):
        assert (row.latitude, row.longitude) == pytest.approx(degrees_of(11_000, 19_500), abs=1e-7)
        assert row.elevation_m == 400
    with pytest.raises(InputError, match=r"row 2.*45,000 m above"):
        bring("stations", sites.replace("5400", "50000"))
    with pytest.raises(InputError, match="above sea level or on the mine grid"):
        bring("stations", sites.replace("RL", "Elevation"))


@pytest.mark.parametrize("form", ["asc", "bin"])
def test_a_dxf_is_placed_by_the_grid_and_follows_it(manager, form):
    data = saved(workings(), form)
    assert "mine grid must be set" in upload(manager, data).json()["detail"]
    put(manager, **POINTS)
    added = upload(manager, data).json()
    assert "Left out: 1 HATCH, 1 over 300 km away" in added["detail"]
    drawn = features(manager, added["plan"])
    assert drawn.keys() == {"Drives", "Shafts", MARKUP}
    assert drawn["Drives"][0][2][::-1] == pytest.approx(degrees_of(11_000, 22_000), abs=2e-7)
    centre = degrees_of(10_000, 21_000)[::-1]
    radii = [WGS84.inv(*centre, *point)[2] for point in drawn["Shafts"][0]]
    assert radii == pytest.approx([300] * len(radii), abs=0.2)
    put(manager, **POINTS | {"easting_1": 8100, "easting_2": 13_100})
    moved = features(manager, added["plan"])[MARKUP][0]
    assert moved[::-1] == pytest.approx(degrees_of(9900, 20_000), abs=2e-7)
    assert features(manager, upload(manager, data, layers="old").json()["plan"]).keys() == {"Old"}
    assert manager.get(f"{API}/plans/").json()["count"] == 1


def line(*points, **more):
    return json.dumps({"type": "LineString", "coordinates": points, **more}).encode()


def test_geojson_is_in_degrees_or_its_own_system_or_on_the_grid(manager, network):
    give_grid(network)
    place = degrees_of(10_000, 20_000)
    utm = list(map(float, from_epsg(32751).to_grid(*place)))
    named = {"properties": {"name": "urn:ogc:def:crs:EPSG::32751"}}
    for data in (line(place[::-1]), line(utm, crs=named), line([10_000, 20_000, 5])):
        (point,) = features(manager, upload(manager, data).json()["plan"])[""]
        assert point == pytest.approx(place[::-1], abs=2e-7)


def endless_blocks():
    document = ezdxf.new()
    document.blocks.new("a").add_blockref("a", (1, 1))
    document.modelspace().add_blockref("a", (0, 0))
    return saved(document)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: b"AC1032\0\0", "DWG"),
        (lambda: b"station,latitude\n", "nor a sound DXF"),
        (lambda: b'{"type": "Point"', "not JSON"),
        (lambda: b'{"type": "Blob", "coordinates": []}', "not sound GeoJSON"),
        (lambda: line([30, 60], [31, 60]), "longitude comes first"),
        (lambda: line([float("nan"), 1]), "300 km"),
        (lambda: line(*[[121, -30]] * 200_001), "limit of 200,000 points"),
        (endless_blocks, "nested"),
    ],
)
def test_a_bad_plan_is_refused_with_its_cause(manager, network, make, cause):
    give_grid(network)
    assert cause in upload(manager, make()).json()["detail"]
    assert not network.plans.exists()


def test_plans_are_for_members_until_they_are_made_public(manager, network):
    plan = upload(manager, line([121.08, -30.42]), "Secret stope.json").json()["plan"]
    url = f"{API}/plans/{plan['id']}/"
    viewer, regulator = (client_of(member(network, role)) for role in ("viewer", "regulator"))

    def sees(client):
        page = client.get("/networks/district/ground-motion/")
        is_listed = page.status_code == 200 and bool(page.context["tiles"]["plans"])
        assert is_listed == (client.get(f"{url}geojson/").status_code == 200)
        return is_listed

    manager.patch(url, {"is_public": True}, "application/json")
    assert [sees(one) for one in (viewer, regulator, Client())] == [True, False, False]
    network.is_public = True
    network.save()
    assert sees(Client())
    manager.patch(url, {"is_public": False}, "application/json")
    assert [sees(one) for one in (viewer, regulator, Client())] == [True, False, False]
    assert viewer.delete(url).status_code == put(viewer, epsg=28351).status_code == 403


def test_the_policy_allows_both_base_maps(settings, db):
    settings.RSN_TILE_URL = "https://{s}.street.example.org/{z}/{x}/{y}.png"
    settings.RSN_SATELLITE_URL = "https://sky{s}.example.net:8443/{z}/{y}/{x}"
    policy = Client().get("/sign-in/")["Content-Security-Policy"]
    assert "blob: https://*.street.example.org https://*.example.net:8443;" in policy
