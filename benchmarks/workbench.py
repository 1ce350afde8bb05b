"""The picking workbench in Chromium, on a real server, beside Plotly's line chart.

    python -m benchmarks.workbench

It takes about four minutes.
"""

import sys
import time
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Page, sync_playwright

from benchmarks.scratch_home import scratch_home
from tests.support.chromium import launch, sign_in

EVENTS = 201
PROBES = Path(__file__).with_name("workbench-probes.js")


def main() -> None:
    with scratch_home():
        from benchmarks import large_network
        from rsn.server.supervisor import Supervisor
        from tests.support.people import PASSWORD, member
        from tests.support.workbench import path_of

        print("Making the network and its events…", file=sys.stderr)
        network = large_network.create_network()
        analyst = member(network, "analyst")
        path = path_of(large_network.add_events(network, analyst, EVENTS)[0])
        with Supervisor("127.0.0.1", 0) as server, sync_playwright() as playwright:
            size = {"width": 1440, "height": 900}
            page = launch(playwright).new_context(base_url=server.url, viewport=size).new_page()
            page.add_init_script(path=PROBES)
            page.goto("/sign-in/")
            sign_in(page, analyst.email, PASSWORD)
            whole = f"{path}?start={large_network.NOON_S - 15}&length=60"
            report("Event usable", [opening_ms(page, whole) for _ in range(8)])
            report("Redraw while panning", panning_ms(page))
            report("Location follows a pick", following_ms(page, path))
            day = f"/networks/large/waveforms/?start={large_network.MIDNIGHT_S}&length=86400"
            report("A day of 30 sites", [opening_ms(page, day) for _ in range(8)])
            print("Memory after events:", memory_mb(page, path))
            page.goto("/account/")
            page.add_script_tag(url="/static/plotly/plotly.min.js")
            drawn, panned = page.evaluate("(url) => probes.plotly(url)", f"{path}traces")
            report("Plotly: first drawing, data in hand", drawn)
            report("Plotly: redraw while panning", panned)


def report(what: str, times_ms: list[float]) -> None:
    high = quantiles(times_ms, n=20, method="inclusive")[-1]
    print(f"{what}: median {median(times_ms):.1f} ms, 95% {high:.1f}, first {times_ms[0]:.1f}")


def opening_ms(page: Page, url: str) -> float:
    """From asking for the page to the frame after its traces are drawn."""
    page.goto(url)
    taken_ms = page.evaluate("probes.drawn")
    page.wait_for_timeout(1000)  # The page goes on to load the next event.
    return taken_ms


def panning_ms(page: Page) -> list[float]:
    """All that the scripts do for a frame, with the canvases made to finish their drawing."""
    page.mouse.move(300, 600)
    page.mouse.down()
    page.evaluate("probes.frames.clear(); probes.isFlushing = true")
    for step in range(120):
        page.mouse.move(310 + abs(step % 40 - 20) * 3, 600)
        page.evaluate("probes.nextFrame()")
    page.mouse.up()
    return page.evaluate("[...probes.frames.values()].filter((ms) => ms > 0.5)")


def following_ms(page: Page, path: str) -> list[float]:
    """From the pointer's move to the frame that shows the new solution."""
    opening_ms(page, path)
    page.keyboard.press("]")  # Brings the first pick to the middle
    box = page.locator("#enlarged").bounding_box()
    assert box is not None
    x, y = box["x"] + (116 + box["width"]) / 2, box["y"] + 40
    page.mouse.move(x, y)
    page.mouse.down()
    times_ms = []
    for step in range(40):
        page.evaluate("probes.awaitSolution()")
        page.mouse.move(x + 4 + step % 7, y)
        times_ms.append(page.evaluate("probes.solved"))
        time.sleep(0.03)
    page.mouse.up()
    page.get_by_role("button", name="Discard changes").click()
    return times_ms


def memory_mb(page: Page, path: str) -> dict[int, float]:
    """The scripts' heap and their arrays, after collecting garbage."""
    opening_ms(page, path)
    tools = page.context.new_cdp_session(page)
    used = {}
    for count in range(1, EVENTS):
        before = page.evaluate("location.pathname")
        page.keyboard.press("n")
        page.wait_for_function("(before) => location.pathname !== before", arg=before)
        if count in (10, 50, 100, 150, 200):
            page.wait_for_timeout(2000)  # For the next event to be loaded, as it is in use
            tools.send("HeapProfiler.collectGarbage")
            heap = tools.send("Runtime.getHeapUsage")
            parts = ("usedSize", "embedderHeapUsedSize", "backingStorageSize")
            used[count] = round(sum(heap[part] for part in parts) / 1e6, 1)
    return used


if __name__ == "__main__":
    main()
