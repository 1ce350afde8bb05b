import csv
import io
from datetime import timedelta
from urllib.parse import parse_qs, urlsplit

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from demo.district import MINES
from demo.networks import draw_zones
from tests.support.mine_catalogue import add_mine_catalogue, mark_as_received
from tests.support.people import client_of, member

PATH = "/networks/district/explore/"


@pytest.fixture
def viewer(live_server, network):
    draw_zones(network)
    add_mine_catalogue(network, 400, days=12)
    return member(network, "viewer")


def count_of(page):
    return page.locator("#figures b").first


def in_address(page, name):
    page.wait_for_url(lambda url: name in parse_qs(urlsplit(url).query))
    return parse_qs(urlsplit(page.url).query)[name][0]


def test_each_filter_selects_the_events_that_the_api_and_the_export_do(visit, network, viewer):
    start = (timezone.now() - timedelta(days=5)).strftime("%Y-%m-%dT%H:%M:%SZ")
    north, east = MINES[0].latitude, MINES[0].longitude
    page, api = visit(PATH, viewer), client_of(viewer)
    for query in (
        f"start={start}&min_magnitude=0",
        f"end={start}&max_magnitude=0.2&show=unreviewed",
        "min_depth_km=0.7&max_depth_km=1&grade=C&grade=D",
        "type=blast",
        "likely_type=blast&likely_type=earthquake",
        f"zone={network.zones.filter(kind='mine')[0].name}",
        f"area={north},{east},{north + 0.02},{east - 0.004},{north},{east + 0.02}",
    ):
        listed = api.get(f"/api/v1/events/?network=district&page_size=400&{query}").json()
        assert 0 < listed["count"] < 400
        page.goto(f"{PATH}?{query}")
        expect(count_of(page)).to_have_text(str(listed["count"]))
        ids = [one["id"] for one in listed["results"]]
        shown = page.locator("#list td button").evaluate_all("all => all.map(one => one.id)")
        assert shown == [f"row-{one}" for one in ids[:50]]
        export = page.request.get(page.locator("#export-csv").get_attribute("href")).body()
        assert {row["id"] for row in csv.DictReader(io.StringIO(export.decode("utf-8-sig")))} == {
            *ids
        }
    page.goto(f"{PATH}?min_magnitude=0&min_magnitude=1")
    expect(page.locator("#told")).to_contain_text("more than once")
    page.goto(f"{PATH}?min_magnitude=big")
    expect(page.locator("#told")).to_contain_text("min_magnitude is “big”")
    expect(count_of(page)).to_have_text("0")


def test_a_sponsor_narrows_the_map_and_the_address_restores_it(visit, network, viewer):
    page = visit(PATH, viewer)
    expect(count_of(page)).to_have_text("400")
    page.get_by_label("Least magnitude").fill("0")
    large = network.events.filter(preferred_magnitude__value__gte=0)
    expect(count_of(page)).to_have_text(str(large.count()))

    page.locator("#draw-area").click()
    expect(page.locator("#sketching")).to_be_visible()
    box = page.locator("#map").bounding_box()
    for across, down in ((0.1, 0.15), (0.9, 0.15), (0.9, 0.5), (0.1, 0.5)):
        page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])
    page.locator("#sketch-finish").click()
    north, _, _, _, south, *_ = map(float, in_address(page, "area").split(","))
    inside = large.filter(preferred_origin__latitude__range=(south, north))
    assert 0 < inside.count() < large.count()
    expect(count_of(page)).to_have_text(str(inside.count()))

    page.locator("#largest").click()
    largest = inside.order_by("-preferred_magnitude__value")[0]
    assert in_address(page, "event") == largest.public_id
    page.reload()
    expect(count_of(page)).to_have_text(str(inside.count()))
    expect(page.locator("#list [aria-current]")).to_contain_text(f"{largest.time:%F %T}")

    now = timezone.now()
    mark_as_received(network, (now - timedelta(days=14), now))
    page.locator("#followed").click()
    expect(page.locator("#rates")).to_contain_text("h watched")
    expect(page.locator(".chart .point").first).to_be_visible()


def test_on_a_phone_the_chosen_event_and_a_refusal_are_in_sight(visit, network, viewer):
    page = visit(PATH, viewer)
    page.set_viewport_size({"width": 390, "height": 700})
    page.goto(f"{PATH}?event={network.events.first().public_id}&zone=Nowhere")
    expect(page.locator("#open")).to_be_in_viewport(ratio=1)
    expect(page.locator("#told")).to_contain_text("no zone")
    expect(page.locator("#told")).to_be_in_viewport(ratio=1)


def test_a_large_phone_on_its_side_still_has_a_map(visit, network, viewer):
    page = visit(PATH, viewer, viewport={"width": 915, "height": 360})
    expect(count_of(page)).to_have_text("400")
    assert page.locator("#map").bounding_box()["height"] > 250


def test_the_section_the_charts_and_playing_show_the_same_selection(visit, network, viewer):
    north, east = MINES[0].latitude, MINES[0].longitude
    line = f"{north},{east - 0.03},{north},{east + 0.03}"
    page = visit(f"{PATH}?view=section&line={line}&within_km=0.2", viewer)
    reach = 0.2 / 110.86  # A degree of latitude at 30°, in km
    near = network.events.filter(preferred_origin__latitude__range=(north - reach, north + reach))
    expect(page.locator("#view-note")).to_contain_text(f"{near.count()} of 400 are in this section")
    expect(page.locator("#view-charts")).to_be_hidden()

    page.locator("#show-solid").click()
    page.locator("#solid").press("ArrowRight")
    assert in_address(page, "eye") == "345,25,1"

    page.locator("#show-charts").click()
    expect(page.locator("#view-charts .js-plotly-plot")).to_have_count(4)
    expect(page.locator("#b-value")).to_contain_text("b = ")
    by_hour = page.locator("#chart-hours").evaluate("chart => chart.data.map(one => one.y)")
    assert [sum(both) for both in zip(*by_hour, strict=True)] == [
        network.events.filter(time__hour=hour).count() for hour in range(24)
    ]

    page.locator("#until").fill("0.5")
    reached = network.events.filter(time__lte=in_address(page, "until"))
    assert 150 < reached.count() < 250
    expect(count_of(page)).to_have_text(str(reached.count()))
    page.locator("#play").click()
    expect(count_of(page)).not_to_have_text(str(reached.count()))
