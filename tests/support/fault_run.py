"""One site's recording, sent through real processes while they are killed and their disks fill."""

import os
import random
import resource
import signal
import subprocess
import time
from collections import Counter
from contextlib import suppress
from datetime import UTC, datetime

import numpy as np
import obspy
import requests

from rsn_agent import miniseed
from rsn_agent.segments import SECOND_NS, Segment
from tests.support.bad_link import bad_link
from tests.support.installation import BIN, Installation, descendants, free_port, is_up, wait_until

MIDNIGHT_S = int(datetime(2025, 3, 5, tzinfo=UTC).timestamp())
STEP_S, RATE_HZ = 15, 200
VICTIMS = ("agent", "web", "batch")
# Filing waits half an hour, and a dead worker's lease 15 s. This makes that time pass.
HURRY = """UPDATE ledger_work SET sent_at = NULL, stopped_at = NULL, attempts = 0, due_at = owed_at
    WHERE queue = 'batch' AND (lease IS NULL OR held_until IS NULL) RETURNING id"""
EXPIRE = "UPDATE ledger_work SET held_until = NULL, sent_at = NULL RETURNING id"


def archive_after(folder, steps, seed=None):
    """Every sealed trace, and a count of the faults. With a seed, each step has a kill."""
    with Installation(folder / "home") as installation:
        run = _Run(installation, folder, steps)
        with bad_link(run.url, seed, 0 if seed is None else 0.25) as (relay, done):
            run.start_all(relay)
            chance = random.Random(seed)
            for step in range(steps):
                run.record(step)
                if seed is not None:
                    run.harm(chance, step)
            run.finish()
        return _traces(installation.home / "archive"), run.done + done


class _Run:
    def __init__(self, installation, folder, steps):
        self.installation, self.folder, self.steps = installation, folder, steps
        self.port, self.processes, self.done = free_port(), {}, Counter()
        self.url = f"http://127.0.0.1:{self.port}"
        self.start_s = MIDNIGHT_S - steps // 2 * STEP_S
        (folder / "data").mkdir(parents=True)
        (folder / "sites.csv").write_text("station,lat,lon,elevation_m\nXX.ONE,-30,121,400\n")
        installation.run("import", "stations", folder / "sites.csv", "--network", "mine")
        installation.run("user", "add", "a@example.org", "--admin", input="long enough words\n")
        self.token = installation.run("token", "site", "XX.ONE").strip()
        self.key = installation.run("token", "user", "a@example.org").strip()
        # Through a pipe, which a full disk does not stop
        with (folder / "log").open("wb") as file:
            self.log = subprocess.Popen(["cat"], stdin=subprocess.PIPE, stdout=file)
        installation.callback(self.log.communicate)
        installation.callback(lambda: [self._kill(role) for role in list(self.processes)])

    def start_all(self, relay):
        self.agent = ["run", "--server", relay, "--token", self.token, "--interval", 0.1]
        self.agent += ["--state", self.folder / "state", "--folder", self.folder / "data"]
        for role in ("batch", "scheduler", "web", "agent"):
            self._start(role)
        for step in range(0, self.steps, 4):
            times_s = [self.start_s + step * STEP_S + s for s in (5, 25)]
            start, end = (datetime.fromtimestamp(s, UTC).isoformat() for s in times_s)
            requests.post(
                f"{self.url}/api/v1/networks/mine/requests/",
                json={"start": start, "end": end},
                headers={"Authorization": f"Bearer {self.key}"},
            ).raise_for_status()

    def record(self, step):
        if step % 7 == 5:
            return  # The digitiser's own gap
        counts = np.random.default_rng(step).integers(-9000, 9000, (3, STEP_S * RATE_HZ), np.int32)
        with (self.folder / "data" / f"{step // 10}.mseed").open("ab") as file:
            for letter, samples in zip("ZNE", counts, strict=True):
                segment = Segment((self.start_s + step * STEP_S) * SECOND_NS, RATE_HZ, samples)
                codes = miniseed.Codes("XX", "ONE", "", f"EH{letter}")
                file.write(miniseed.encode(codes, segment, 2, 512))

    def harm(self, chance, step):
        """Each kill comes just after its victim has been given work."""
        victim = VICTIMS[step % 3]
        if step % 4 == 1:
            self._fill_disk(VICTIMS[step // 4 % 3])
        contact = self._last_contact()
        if victim == "batch":
            wait_until(
                lambda: self._revive() or self._last_contact() != contact,
                "the agent calls",
                every_s=0.02,
            )
            self.installation.query(HURRY)
            self._await_claim()
        time.sleep(chance.uniform(0, 0.03 if victim == "batch" else 0.25))
        self._kill(victim)
        self.done[f"kills of {victim}"] += 1
        if victim == "batch":
            held = self.installation.query("SELECT id FROM ledger_work WHERE lease IS NOT NULL")
            self.done["of them in the middle of a job"] += bool(held)
            self.installation.query(EXPIRE)
        self._start(victim)

    def finish(self):
        self._kill("agent")

        def has_sent_all():
            self._revive()
            done = self.installation.attempt(*self.agent, "--once", program="rsn-agent")
            asked = "SELECT id FROM stations_datarequest WHERE state = 'open'"
            return done.returncode == 0 and not self.installation.query(asked)

        def is_sealed():
            self._revive()
            self.installation.query(HURRY)
            owed = "SELECT id FROM ledger_work WHERE job IN ('stations.file', 'stations.seal')"
            return not self.installation.query(owed)

        wait_until(has_sent_all, "the agent has sent everything")
        try:
            wait_until(is_sealed, "the days are sealed", every_s=0.5)
        except AssertionError as error:
            error.add_note(str(self.installation.query("SELECT * FROM ledger_work")))
            error.add_note((self.folder / "log").read_text()[-3000:])
            raise

    def _last_contact(self):
        return self.installation.query("SELECT last_contact_at FROM stations_site")

    def _await_claim(self):
        deadline = time.monotonic() + 1.5
        while time.monotonic() < deadline:
            if self.installation.query("SELECT id FROM ledger_work WHERE lease IS NOT NULL"):
                return
            time.sleep(0.003)

    def _fill_disk(self, role):
        """For a second, no file that the process writes can take another byte."""
        pid = self.processes[role].pid
        for limit in (0, resource.RLIM_INFINITY):
            for one in (pid, *descendants(pid)):
                with suppress(ProcessLookupError):
                    resource.prlimit(one, resource.RLIMIT_FSIZE, (limit, resource.RLIM_INFINITY))
            self.installation.query(HURRY)
            time.sleep(0 if limit else 1)
        self.done["full disks"] += 1

    def _revive(self):
        """As a service manager would: a process that starts on a full disk says so, and ends."""
        for role, process in list(self.processes.items()):
            if process.poll() is not None:
                self._start(role)

    def _start(self, role):
        command = ["rsn", "serve", "--only", role, "--port", self.port]
        program, *arguments = ["rsn-agent", *self.agent] if role == "agent" else command
        self.processes[role] = subprocess.Popen(
            [BIN / program, *map(str, arguments)],
            env=self.installation.env,
            stdout=self.log.stdin,
            stderr=self.log.stdin,
            start_new_session=True,
        )
        if role == "web":
            wait_until(lambda: is_up(self.url), "the server answers")

    def _kill(self, role):
        process = self.processes.pop(role)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


def _traces(archive):
    paths = sorted(path for tree in ("sds", "peaks") for path in (archive / tree).rglob("*.2025.*"))
    return [
        (str(path.relative_to(archive)), trace.stats.starttime.ns, trace.data.tolist())
        for path in paths
        for trace in obspy.read(path)
    ]
