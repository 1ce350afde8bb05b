"""The explorer with 100,000 events in Chromium, on a real server, beside the API's own filters.

    python -m benchmarks.explorer [EVENTS]

It takes about two minutes.
"""

import sys
from statistics import median

from playwright.sync_api import Page, sync_playwright

from benchmarks.scratch_home import scratch_home
from tests.support.chromium import launch, sign_in

PATH = "/networks/district/explore/"
# The time of the frame after the figures are first filled in, and likewise after an input
WATCH = """
const drawn = () => new Promise((done) => new MutationObserver((_, watcher) => {
  if (!document.querySelector("#figures b")) return;
  watcher.disconnect();
  requestAnimationFrame(() => setTimeout(() => done(performance.now())));
}).observe(document, {childList: true, subtree: true}));
window.opened = drawn();
window.filter = async ([name, value]) => {
  const control = document.querySelector(`[name=${name}]`);
  const [done, began] = [drawn(), performance.now()];
  control.value = value;
  control.dispatchEvent(new Event("input"));
  return (await done) - began;
};
"""
ASK = """async (url) => {
  const began = performance.now();
  const { count } = await (await fetch(url)).json();
  return count && performance.now() - began;
}"""
FILTERS = {
    "min_magnitude": "0",
    "max_depth_km": "1",
    "likely_type": "mining-induced",
    "grade": "A",
    "zone": "",
}


def main() -> None:
    count = int(sys.argv[1]) if sys.argv[1:] else 100_000
    with scratch_home():
        from demo.networks import create_district, draw_zones
        from rsn.server.supervisor import Supervisor
        from tests.support.mine_catalogue import add_mine_catalogue
        from tests.support.people import PASSWORD, member

        print("Making the catalogue…", file=sys.stderr)
        network = create_district()
        draw_zones(network)
        add_mine_catalogue(network, count, days=1000)
        filters = FILTERS | {"zone": network.zones.filter(kind="mine")[0].name}
        viewer = member(network, "viewer")
        with Supervisor("127.0.0.1", 0) as server, sync_playwright() as playwright:
            size = {"width": 1440, "height": 900}
            page = launch(playwright).new_context(base_url=server.url, viewport=size).new_page()
            page.add_init_script(WATCH)
            page.goto("/sign-in/")
            sign_in(page, viewer.email, PASSWORD)
            report("The explorer opens", [opening_ms(page) for _ in range(7)])
            changes = [[name, one] for name, value in filters.items() for one in (value, "")]
            report("A filter answers", [page.evaluate("filter", one) for one in changes * 3])
            urls = [f"/api/v1/events/?network=district&{n}={v}" for n, v in filters.items()]
            report("The API's first 100 rows", [page.evaluate(ASK, url) for url in urls * 3])


def opening_ms(page: Page) -> float:
    page.goto(PATH)
    return page.evaluate("opened")


def report(what: str, times_ms: list[float]) -> None:
    print(f"{what}: median {median(times_ms):.0f} ms, worst {max(times_ms):.0f}")


if __name__ == "__main__":
    main()
