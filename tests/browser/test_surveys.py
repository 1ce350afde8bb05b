from playwright.sync_api import expect

from processing.surveys.models import Study
from tests.support.people import client_of, member
from tests.support.ringing_ground import START
from tests.support.studies import SURVEY_TABLE, survey_files, upload_survey, work

SURVEYS = "/networks/district/surveys/"


def file(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}


def test_a_days_survey_becomes_arrows_on_the_map(visit, network):
    page = visit(SURVEYS, member(network, "analyst"))
    prisms = b"point,lat,lon,azimuth\n<W1>,-30.7502,121.4711,135\n"
    page.get_by_label("CSV or xlsx").set_input_files(file("prisms.csv", prisms))
    page.get_by_role("button", name="Import").click()
    page.get_by_label("Name of a new survey").fill("East <wall>")
    page.get_by_role("button", name="Add a survey").click()
    page.get_by_label("miniSEED files").set_input_files(
        [file(*one) for one in survey_files().items()]
    )
    page.get_by_role("button", name="Upload").click()
    expect(page.get_by_text("Uploaded 3 of 3.")).to_be_visible()
    work()
    page.get_by_label("CSV, xlsx or StationXML").set_input_files(file("s.csv", SURVEY_TABLE))
    page.get_by_role("button", name="Use this table").click()
    expect(page.locator("#stations")).to_contain_text("121.47050°")
    page.get_by_role("link", name="Polarization").click()
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    work()
    expect(page.locator(".arrow.clear.band-0")).to_have_count(2)
    turn = page.locator(".arrow.clear.band-0 g").first.get_attribute("transform")
    assert abs(float(turn.removeprefix("rotate(")[:-1]) - 130) < 3
    expect(page.locator(".arrow.movement")).to_have_count(1)
    expect(page.locator("#bands")).to_contain_text("<W1>")
    expect(page.locator(".rose .polar")).to_have_count(3)
    expect(page.locator(".sheet .hm image")).to_have_count(3)


def test_a_window_is_marked_on_the_traces(visit, network):
    analyst = member(network, "analyst")
    survey = upload_survey(client_of(analyst))
    page = visit(f"{SURVEYS}new/ratios/?survey={survey}", analyst)
    page.get_by_label("Reference").select_option("REF")
    page.get_by_label("Signal").select_option("marks")
    page.get_by_role("button", name="Show the stretch").click()
    plot = page.locator("#traces .nsewdrag")
    plot.scroll_into_view_if_needed()
    box = plot.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + 0.6 * box["width"], box["y"] + 50, steps=3)
    with page.expect_response("**/traces?*"):
        page.mouse.up()
    page.get_by_role("button", name="Mark what is shown").click()
    page.get_by_role("button", name="Start").click()
    expect(page.get_by_role("progressbar")).to_be_visible()
    (mark,) = Study.objects.get().settings.marks
    assert [round((one - START).total_seconds()) for one in (mark.start, mark.end)] == [60, 72]
