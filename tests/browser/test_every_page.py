"""Every route that gives a page, on a district where everything has a name full of markup."""

import json

from axe_playwright_python.base import AXE_SCRIPT

from tests.support.callers import Caller, person
from tests.support.furnished import MARK, is_whole
from tests.support.routes import routes

PHONE, DESK = {"width": 390, "height": 800}, {"width": 1440, "height": 900}
SPONSORS = {"overview", "explorer", "aftermath", "catalogue", "event", "sites", "ground-motion"}
SPONSORS |= {"home", "sign-in"}
# Whatever holds the mark in the page, and in each label that a pointer brings up
MARKED = """mark => {
  const found = new Set();
  const read = (root) => {
    const texts = document.createTreeWalker(root, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const { data, parentElement } = texts.currentNode;
      if (parentElement.localName !== "script") found.add(data);
    }
    for (const name of ["title", "aria-label", "alt", "value"]) {
      for (const one of root.querySelectorAll(`[${name}]`)) found.add(one.getAttribute(name));
    }
  };
  read(document.documentElement);
  for (const shape of document.querySelectorAll(".leaflet-interactive")) {
    shape.dispatchEvent(new MouseEvent("mouseover", { bubbles: true }));
    read(shape.closest(".leaflet-container"));
    shape.dispatchEvent(new MouseEvent("mouseout", { bubbles: true }));
  }
  for (const chart of document.querySelectorAll(".js-plotly-plot")) {
    chart.data.forEach((trace, curveNumber) => {
      if (!JSON.stringify(trace).includes(mark)) return;
      const subplot = trace.subplot ?? (trace.xaxis ?? "x") + (trace.yaxis ?? "y");
      if (!chart._fullLayout._plots[subplot]) return;
      Plotly.Fx.hover(chart, [{ curveNumber, pointNumber: 0 }], subplot);
      read(chart);
      Plotly.Fx.unhover(chart);
    });
  }
  return [...found].filter((text) => text.includes(mark));
}"""


def pages(furnished, user):
    """Each one's name and address, and whether it takes signing in."""
    callers = {False: Caller(), True: Caller(user)}
    for route in routes():
        if route.takes_tokens and route.name != "api-docs":
            continue
        address = route.address(furnished)
        for is_private, caller in callers.items():
            answer = caller.send("GET", address)
            if answer.status == 200 and answer.is_page:
                yield route.name, address, is_private
                if route.name != "home":
                    break
    for method, run in furnished.runs.items():
        for route in routes():
            if route.name in ("new-study", "study-run") and method != furnished.rows["new/method"]:
                yield (
                    f"{route.name} {method}",
                    route.address(furnished, method=method, id=run),
                    True,
                )


def barriers(page):
    """Only violations leave the page: what passed would take longer to send than to find."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then((all) => all.violations)")
    return [
        f"{one['id']} at {json.dumps([node['target'][0] for node in one['nodes'][:4]])}"
        for one in found
        if one["impact"] in ("serious", "critical")
    ]


def faults_of(page, address, name):
    page.set_viewport_size(PHONE)
    page.goto(address, wait_until="networkidle")
    if name == "api-docs":
        page.get_by_text("/api/v1/account/tokens/").first.wait_for(timeout=120_000)
    if (width := page.evaluate("document.documentElement.scrollWidth")) > PHONE["width"]:
        yield f"{width} px wide on a phone"
    if name in SPONSORS:
        page.emulate_media(color_scheme="dark")
        yield from (f"{one}, on a phone in the dark" for one in barriers(page))
        page.emulate_media(color_scheme="light")
    page.set_viewport_size(DESK)
    yield from barriers(page)
    yield from (f"shows {text!r}" for text in page.evaluate(MARKED, MARK) if not is_whole(text))


def test_each_page_is_accessible_fits_a_phone_logs_no_error_and_shows_names_as_text(
    furnished, visit, new_page, live_server, console
):
    """A breach of the content security policy is logged as an error."""
    user = person("manager")
    user.is_admin = True
    user.save()
    found = list(pages(furnished, user))
    assert {name for name, *_ in found} > SPONSORS
    tabs = {False: new_page(live_server.url), True: visit("/account/", user)}
    tabs[True].wait_for_url("/account/")
    faults = []
    for name, address, is_private in found:
        own = [*faults_of(tabs[is_private], address, name), *console]
        faults += [f"{name}: {one}" for one in own]
        console.clear()
    assert not faults, "\n".join(faults)
