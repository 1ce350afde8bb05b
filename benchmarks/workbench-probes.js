// Clocks that benchmarks/workbench.py puts into every page, before the page's own scripts.

const plainFrame = requestAnimationFrame.bind(window);
const nextFrame = () => new Promise((done) => plainFrame(() => setTimeout(done)));

function changeOf(root, isIt) {
  return new Promise((done) => {
    const observer = new MutationObserver(() => {
      if (!isIt()) return;
      observer.disconnect();
      done();
    });
    observer.observe(root, { childList: true, subtree: true });
  });
}

async function timed(work) {
  const start = performance.now();
  await work();
  await nextFrame();
  return performance.now() - start;
}

const probes = {
  nextFrame,
  frames: new Map(),
  drawn: changeOf(document, () => document.getElementById("lanes")?.textContent)
    .then(nextFrame)
    .then(() => performance.now()),

  awaitSolution() {
    const moved = new Promise((done) =>
      addEventListener("pointermove", (event) => done(event.timeStamp), { once: true }),
    );
    const summary = document.getElementById("summary");
    probes.solved = moved.then(async (start) => {
      await changeOf(summary, () => true);
      await nextFrame();
      return performance.now() - start;
    });
  },

  /** The 33 traces that the workbench has on show at once. */
  async plotly(url) {
    const { fetchBundle } = await import("/static/rsn/js/waveforms/bundle.js");
    const { sites } = await fetchBundle(url, 0);
    const shown = [...sites[0].components, ...sites.map((site) => site.components[0])];
    const lines = shown.map(({ traces: [{ samples, step }] }, n) => {
      const reach = samples.reduce((most, value) => Math.max(most, Math.abs(value)));
      return { y: samples.map((value) => n + value / reach / 2), dx: step, mode: "lines" };
    });
    const chart = document.body.appendChild(document.createElement("div"));
    const [drawn, panned] = [[], []];
    for (let n = 0; n < 4; n++) {
      Plotly.purge(chart);
      const layout = { width: 1000, height: 750, showlegend: false };
      drawn.push(await timed(() => Plotly.newPlot(chart, lines, layout)));
    }
    for (let n = 1; n <= 10; n++)
      panned.push(
        await timed(() => Plotly.relayout(chart, { "xaxis.range": [n / 5, 60 + n / 5] })),
      );
    return [drawn, panned];
  },
};

window.probes = probes;
window.requestAnimationFrame = (draw) =>
  plainFrame((frame) => {
    const start = performance.now();
    draw(frame);
    if (probes.isFlushing)
      for (const id of ["enlarged", "lanes"])
        document.getElementById(id).getContext("2d").getImageData(0, 0, 1, 1);
    probes.frames.set(frame, (probes.frames.get(frame) ?? 0) + performance.now() - start);
  });
