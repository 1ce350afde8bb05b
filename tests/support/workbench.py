"""Working the event page's canvases as a person does: by where things are on the screen."""

from urllib.parse import parse_qs, urlsplit

from playwright.sync_api import expect

from rsn.clock import to_ns

GUTTER_PX = 116


def path_of(event):
    return f"/networks/{event.network.slug}/events/{event.public_id}/"


def stored_pick(event, code, phase):
    event.refresh_from_db()
    return event.preferred_origin.arrivals.get(pick__site__code=code, pick__phase=phase).pick


def seconds_of(pick):
    return to_ns(pick.time) / 1e9


def open_view(page, path, site, start_s, length_s, **more):
    rest = "".join(f"&{name}={value}" for name, value in more.items())
    page.goto(f"{path}?site={site}&start={start_s:.6f}&length={length_s}{rest}")
    expect(page.locator("#trace-state")).to_be_hidden()


def view_of(page):
    """The start and length that the address holds."""
    query = parse_qs(urlsplit(page.url).query)
    return float(query["start"][0]), float(query["length"][0])


def spot(page, time_s, lane=0, lanes=3, depth=0.5, canvas="#enlarged"):
    """Where on the screen this time is, in a lane."""
    start_s, length_s = view_of(page)
    box = page.locator(canvas).bounding_box()
    x = box["x"] + GUTTER_PX + (time_s - start_s) / length_s * (box["width"] - GUTTER_PX)
    return x, box["y"] + (lane + depth) * box["height"] / lanes


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=4)
    page.mouse.up()
