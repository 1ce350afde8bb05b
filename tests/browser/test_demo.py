import re
import signal
import subprocess
from datetime import UTC, datetime

from playwright.sync_api import expect

from tests.support.chromium import sign_in
from tests.support.installation import descendants, free_port, is_running


def test_the_demo_shows_a_catalogue_then_a_live_event_and_stops_whole(
    installation, new_page, tmp_path
):
    scratch = tmp_path / "scratch"
    scratch.mkdir()
    installation.env["TMPDIR"] = str(scratch)
    started = f"{datetime.now(UTC):%Y-%m-%d %H:%M:%S}"
    demo = installation.start("demo", "--port", free_port(), stdout=subprocess.PIPE, text=True)
    welcome = ""
    while "Ctrl-C" not in welcome and (line := demo.stdout.readline()):
        welcome += line
    accounts = dict(re.findall(r"(\w+)@example\.org +(\S+)", welcome))
    assert set(accounts) >= {"viewer", "analyst", "manager", "regulator"}

    page = new_page(re.search(r"http://\S+", welcome)[0])
    page.goto("/networks/district/")
    sign_in(page, "viewer@example.org", accounts["viewer"])
    expect(page.locator(".bar")).to_contain_text("Simulated")
    expect(page.locator("#latest tbody tr").nth(8)).to_be_visible(timeout=180_000)
    is_live = "(started) => document.querySelector('#latest a').textContent > started"
    page.wait_for_function(is_live, arg=started, timeout=180_000)
    page.goto(re.search(r"http://\S+aftermath\S+", welcome)[0])
    expect(page.locator("#rates")).to_contain_text("p = 1.")
    page.goto("/networks/unterhaching/events/")
    expect(page.locator("#catalogue")).to_contain_text("2010-05-27 16:24:3", timeout=60_000)
    page.close()

    children = descendants(demo.pid)
    demo.send_signal(signal.SIGINT)
    assert demo.wait(60) == 0
    assert not any(map(is_running, children))
    assert not list(scratch.glob("rsn-demo-*"))
    assert not installation.home.exists()
