"""What the agent costs a site, beside its targets. It needs Linux.

    python -m benchmarks.agent [bytes] [install] [follow] [backlog] [--seconds N] [--days N]

With RSN_RINGSERVER set to its path, `follow` reads SeedLink from ringserver.
"""

import argparse
import os
import subprocess
import sys
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks import agent_site as site
from rsn_agent import wheel
from rsn_agent.agent import Agent
from rsn_agent.segments import SECOND_NS, join
from rsn_agent.settings import AgentSettings
from tests.support.seedlink_servers import free_port, seedlink_server

MONTH_S = 30 * 86_400
HEADER_BYTES = 1000
# Seconds between uploads, whether thrifty, and the target in MB.
MODES = ((10, False, 980), (60, False, 700), (60, True, 300))
WARM_UP_S = 15


def monthly_bytes(scratch: Path, options: argparse.Namespace) -> None:
    data = Path(os.environ.get("RSN_REFERENCE_DATA", "../shared/data"))
    records = site.records_in((data / "noise/ut_stn11_hv/UT.STN11.mseed").read_bytes())
    channels = {
        codes: join(record.segment for record in records if record.codes == codes)[0]
        for codes in {record.codes for record in records}
    }
    written, start_ns = site.as_written(channels), records[0].segment.start_ns
    seconds = (written[-1][0] - start_ns) // SECOND_NS
    for interval_s, thrifty, target_mb in MODES:
        folder = scratch / str(target_mb)
        folder.mkdir()
        with site.counting_server(records[0].codes.site) as tally:
            settings = AgentSettings(
                tally.url, "t", folder / "state", folder, interval_s, thrifty=thrifty
            )
            _replay(settings, folder / "day", written, start_ns, seconds)
        month_mb = (tally.body_bytes + HEADER_BYTES * tally.uploads) * MONTH_S / seconds / 1e6
        name = "Thrifty" if thrifty else f"Every {interval_s} s"
        print(f"{name}: {month_mb:.0f} MB a month (target {target_mb})")


def _replay(
    settings: AgentSettings,
    file: Path,
    written: list[tuple[int, bytes]],
    start_ns: int,
    seconds: int,
) -> None:
    now_ns, step_ns = start_ns, round(settings.interval_s * SECOND_NS)
    with Agent(settings, lambda: now_ns / SECOND_NS) as agent, file.open("ab", 0) as handle:
        while now_ns < start_ns + seconds * SECOND_NS:
            now_ns += step_ns
            handle.write(b"".join(data for end, data in written if 0 <= now_ns - end < step_ns))
            agent.sync()


def install(scratch: Path, options: argparse.Namespace) -> None:
    name, data = wheel.build()
    (scratch / name).write_bytes(data)
    subprocess.run([sys.executable, "-m", "venv", scratch / "venv"], check=True)
    pip, agent = scratch / "venv/bin/pip", scratch / "venv/bin/rsn-agent"
    subprocess.run([pip, "install", "--quiet", scratch / name], check=True)
    version = subprocess.check_output([agent, "--version"], text=True).strip()
    packages = subprocess.check_output([pip, "freeze"], text=True).splitlines()
    size_mb = sum(path.lstat().st_size for path in (scratch / "venv").rglob("*")) / 1e6
    names = ", ".join(line.split("==")[0].split()[0] for line in packages)
    print(f"{version} alone: a wheel of {len(data) / 1e3:.0f} kB, {size_mb:.0f} MB with {names}")


def follow(scratch: Path, options: argparse.Namespace) -> None:
    """Both sources at once, in real time."""
    folder, port = scratch / "data", free_port()
    folder.mkdir()
    sources = {"A folder": f"--folder={folder}", "SeedLink": f"--seedlink=127.0.0.1:{port}"}
    with ExitStack() as stack:
        add = stack.enter_context(seedlink_server(port))
        file = stack.enter_context((folder / "day").open("ab", 0))
        tallies = {name: stack.enter_context(site.counting_server("XX.ONE")) for name in sources}
        agents = {
            name: stack.enter_context(site.running_agent(tallies[name].url, scratch / name, flag))
            for name, flag in sources.items()
        }
        start_ns, before_s = time.time_ns() // SECOND_NS * SECOND_NS, dict[str, float]()
        for end_ns, record in site.noise(start_ns, WARM_UP_S + options.seconds):
            time.sleep(max(0, end_ns - time.time_ns()) / SECOND_NS)
            file.write(record)
            add([record])
            if not before_s and end_ns >= start_ns + WARM_UP_S * SECOND_NS:
                before_s = {name: site.cpu_s(agent.pid) for name, agent in agents.items()}
        for name, agent in agents.items():
            percent = 100 * (site.cpu_s(agent.pid) - before_s[name]) / options.seconds
            print(
                f"{name}, 3 × 400 Hz: {percent:.2f}% of a core (target 2),"
                f" {site.memory_mb(agent.pid, 'VmHWM'):.0f} MB at most (target 120),"
                f" {tallies[name].body_bytes / 1e3:.0f} kB sent"
            )


def backlog(scratch: Path, options: argparse.Namespace) -> None:
    folder = scratch / "data"
    folder.mkdir()
    site.write_days(folder, options.days)
    samples: list[tuple[int, float]] = []
    with (
        site.counting_server("XX.ONE") as tally,
        site.running_agent(tally.url, scratch / "state", f"--folder={folder}", "--once") as agent,
    ):
        while memory_mb := site.memory_mb(agent.pid):
            samples.append((tally.body_bytes, memory_mb))
            cpu_s = site.cpu_s(agent.pid)
            time.sleep(0.2)
        if agent.wait():
            sys.exit("The agent failed.")
    sent, used_mb = np.array(samples).T
    sevenths = np.minimum(7 * sent // tally.body_bytes, 6)
    peaks = ", ".join(f"{used_mb[sevenths == n].max():.0f}" for n in np.unique(sevenths))
    print(f"{options.days} days of 3 × 400 Hz: {cpu_s:.0f} s, {tally.body_bytes / 1e6:.0f} MB sent")
    print(f"Most memory in each seventh of the sending: {peaks} MB (target: flat, under 120)")
    folder_mb = sum(path.stat().st_size for path in folder.iterdir()) / 1e6
    state_mb = (scratch / "state/agent.sqlite3").stat().st_size / 1e6
    print(f"{folder_mb:.0f} MB of records take {state_mb:.0f} MB in the state folder")


PARTS: dict[str, Callable[[Path, argparse.Namespace], None]] = {
    "bytes": monthly_bytes,
    "install": install,
    "follow": follow,
    "backlog": backlog,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)} (default: all)")
    parser.add_argument("--seconds", type=int, default=180, help="to follow for")
    parser.add_argument("--days", type=int, default=7, help="of backlog")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part called {unknown.pop()}")
    for name in options.parts or PARTS:
        with TemporaryDirectory(prefix="rsn-benchmark-") as scratch:
            PARTS[name](Path(scratch), options)


if __name__ == "__main__":
    main()
