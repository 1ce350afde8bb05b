"""What the canvases draw, and what a click on them means."""

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import signal

from processing.events.regrouping import define_event
from stations.spans import Span
from tests.support.people import member
from tests.support.uploads import START_NS, at, records, segment, send
from tests.support.workbench import GUTTER_PX, open_view, path_of, seconds_of, stored_pick

START_S = START_NS / 1e9
# At 125 Hz, the second stretch off the first one's grid by 0.4 of a sample
STRETCHES_S, SPIKE = (0, 30.0032), 1501
SPIKES_S = [start_s + SPIKE / 125 for start_s in STRETCHES_S]
# The device pixels, between two of the first lane's rows, that have the trace's colour
INKED = """async ([from, to]) => {
    const {themed} = await import("/static/rsn/js/theme.js");
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    const canvas = document.getElementById("enlarged");
    const {data} = canvas.getContext("2d").getImageData(0, from, canvas.width, to - from);
    const red = Number.parseInt(themed("trace").slice(1, 3), 16);
    const found = [];
    for (let at = 0; at < data.length; at += 4)
        if (Math.abs(data[at] - red) < 110) found.push((at / 4) % canvas.width);
    return found;
}"""


@pytest.fixture
def spiky(network):
    """Flat traces with one spike in each of two stretches."""
    samples = np.zeros(2500, np.int32)
    samples[SPIKE] = 10_000
    for site in network.sites.all():
        stretches = [segment(start_s, samples, 125.0) for start_s in STRETCHES_S]
        assert send(site, records(*stretches, name=f"{site.code}..EHZ")).status_code == 200
    return define_event(network, Span(at(12), at(45)), member(network, "manager"))


def test_a_pick_on_a_drawn_spike_is_stored_at_its_sample_at_any_zoom(visit, spiky, network):
    page = visit(path_of(spiky), member(network, "analyst"))
    codes = ["XX.SCH", "XX.HOS", "XX.SDP", "XX.NLT", "XX.RDG", "XX.BOR"]
    cases = dict(zip(codes, [(s, n) for s in SPIKES_S for n in (20, 2, 0.1)], strict=True))
    for code, (spike_s, length_s) in cases.items():
        open_view(page, path_of(spiky), code, START_S + spike_s - 0.37 * length_s, length_s)
        box = page.locator("#enlarged").bounding_box()
        # Just under the spike's tip, below the remarks and clear of the gaps' hatching
        inked = [x for x in page.evaluate(INKED, [16, 22]) if abs(x - GUTTER_PX - 330) < 100]
        page.mouse.move(box["x"] + (min(inked) + max(inked) + 1) / 2, box["y"] + 40)
        page.keyboard.press("p")
    page.keyboard.press("c")
    expect(page.locator("#save-state")).to_have_text("Saved.")
    for code, (spike_s, length_s) in cases.items():
        pixel_s = length_s / (box["width"] - GUTTER_PX)
        missed_s = abs(seconds_of(stored_pick(spiky, code, "P")) - START_S - spike_s)
        assert missed_s <= pixel_s, (code, missed_s / pixel_s)
    assert pixel_s < 0.1 / 125


@pytest.fixture
def script(live_server, new_page):
    """Call a function that one of the pages' modules exports."""
    page = new_page(live_server.url)
    page.goto("/sign-in/")

    def call(module, body, argument):
        text = f'async (given) => {{ const m = await import("/static/rsn/js/{module}"); {body} }}'
        return page.evaluate(text, argument)

    return call


def test_filters_rotation_and_columns_agree_with_their_plain_forms(script):
    random = np.random.default_rng(0)
    samples = random.normal(size=4000).astype("f4")
    samples[0] = 0
    body = """const band = {low: 5, high: 40, isZeroPhase: false};
        return [...m.filtered(new Float32Array(given), 1 / 200, band)];"""
    sections = [
        signal.butter(4, hz, kind, fs=200, output="sos") for hz, kind in ((5, "hp"), (40, "lp"))
    ]
    assert script("waveforms/butterworth.js", body, samples.tolist()) == pytest.approx(
        signal.sosfilt(np.vstack(sections), samples), abs=1e-5
    )

    # Motion straight away from a source at 30°, on sensors that point to 238° and 328°
    body = """const trace = (azimuth_deg) => ({azimuth_deg, dip_deg: 0, label: "EH1", clipped: [],
            traces: [{start: 0, step: 1,
                samples: Float32Array.of(Math.cos((210 - azimuth_deg) * Math.PI / 180))}]});
        return m.rotated(given.map(trace), 30).map((one) => one.traces[0].samples[0]);"""
    assert script("waveforms/rotation.js", body, [238, 328]) == pytest.approx([1, 0], abs=1e-6)

    body = """const trace = {start: 0, step: 0.01, samples: new Float32Array(given.samples)};
        return given.views.map(([start, length, count]) => {
            const {low, high} = m.toColumns([trace], start, length, count);
            return [Math.min(...low), Math.max(...high)];
        });"""
    views = [[-random.uniform(0, 9), random.uniform(50, 5000), 7 * n + 3] for n in range(60)]
    extremes = script("waveforms/columns.js", body, {"samples": samples.tolist(), "views": views})
    assert extremes == [[samples.min(), samples.max()]] * len(views)
