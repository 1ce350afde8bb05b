import os
import signal
import subprocess
import sys
import sysconfig
import time
from dataclasses import replace
from pathlib import Path

from playwright.sync_api import expect

from demo import digitisers
from demo.district import SITES
from tests.support.people import member


def test_a_manager_goes_from_the_empty_form_to_live_data(visit, network, tmp_path):
    folder, now_s = tmp_path / "the recordings", int(time.time())
    digitisers.write(folder, replace(SITES[1], station="NEW"), [], now_s - 60, now_s)
    page = visit("/networks/district/sites/", member(network, "manager"))
    page.get_by_role("link", name="Add a site").click()
    page.wait_for_load_state()  # Or the map could be clicked before it listens.
    page.get_by_label("Code", exact=True).fill("XX.NEW")
    page.locator("#map").click(position={"x": 150, "y": 120})
    page.get_by_label("Ground elevation").fill("405")
    page.get_by_label("Digitiser (counts per V)").fill("3355443")
    page.get_by_label("Channel codes").fill("EP")
    expect(page.locator("#response-state")).to_have_text("The response of EPZ, EPN, EPE")
    expect(page.locator("#response .scatterlayer .trace")).to_have_count(3)
    page.get_by_label("Where the digitiser’s data is").fill(str(folder))
    page.get_by_role("button", name="Add the site").click()
    expect(page.get_by_role("status")).to_contain_text("has not been run yet")

    # The agent comes from the server. Its libraries are this environment's, so nothing downloads.
    offline = {"PIP_NO_INDEX": "1", "PIP_NO_DEPS": "1", "PYTHONPATH": sysconfig.get_path("purelib")}
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    command = f"{page.locator('#command-1').inner_text()} --no-service --home {tmp_path / 'agent'}"
    environment = os.environ | offline | {"PATH": path}
    pasted = subprocess.Popen(command, shell=True, env=environment, start_new_session=True)
    try:
        expect(page.get_by_role("status")).to_contain_text("Data is arriving", timeout=120_000)
    finally:
        os.killpg(pasted.pid, signal.SIGTERM)
        pasted.wait()
    expect(page.locator(".command, .notice:visible")).to_have_count(0)
    site = network.sites.get(code="XX.NEW")
    assert abs(site.latitude - SITES[0].place.latitude) < 0.2
    page.get_by_role("link", name="Watch it").click()
    expect(page.locator("#lanes")).to_contain_text("NEW EPZ 50 Hz")
