"""An installation of its own, worked through the real commands, on the database under test."""

import os
import signal
import socket
import sqlite3
import subprocess
import sys
import time
import uuid
from contextlib import ExitStack, closing
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import requests

BIN = Path(sys.executable).parent


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, what, seconds=120, every_s=0.1):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting until {what}"
        time.sleep(every_s)
    return result


def is_up(url):
    try:
        return requests.get(f"{url}/healthz", timeout=5).status_code == 200
    except requests.RequestException:
        return False


def descendants(pid):
    listing = subprocess.run(["ps", "-A", "-o", "pid=,ppid=,args="], capture_output=True, text=True)
    rows = [line.split(None, 2) for line in listing.stdout.splitlines()]
    found = {}
    while more := {
        int(child): command
        for child, parent, command in rows
        if int(parent) in (pid, *found) and int(child) not in found
    }:
        found |= more
    return found


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True)
    return state.stdout.strip()[:1] not in ("", "Z")


class Installation(ExitStack):
    def __init__(self, home):
        super().__init__()
        self.home = home
        self.env = os.environ | {"RSN_HOME": str(home)}
        self.database_url = None
        if shared := os.environ.get("DATABASE_URL"):
            name = f"rsn_test_{uuid.uuid4().hex}"
            _administer(shared, f"CREATE DATABASE {name}")
            self.callback(_administer, shared, f"DROP DATABASE {name} WITH (FORCE)")
            self.database_url = urlsplit(shared)._replace(path=f"/{name}").geturl()
            self.env["DATABASE_URL"] = self.database_url

    def attempt(self, *arguments, input="", program="rsn", **env):
        return subprocess.run(
            [BIN / program, *map(str, arguments)],
            env=self.env | env,
            input=input,
            capture_output=True,
            text=True,
            timeout=400,
        )

    def run(self, *arguments, **options):
        done = self.attempt(*arguments, **options)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def refusal(self, *arguments, **options):
        done = self.attempt(*arguments, **options)
        assert done.returncode != 0
        assert "Traceback" not in done.stderr
        assert not done.stdout
        return done.stderr

    def start(self, *arguments, **options):
        process = subprocess.Popen([BIN / "rsn", *map(str, arguments)], env=self.env, **options)
        self.callback(_stop, process)
        return process

    def serve(self, *options):
        port = free_port()
        process = self.start("serve", "--port", port, *options)
        url = f"http://127.0.0.1:{port}"
        wait_until(lambda: is_up(url), "the server answers")
        return process, url

    def query(self, sql):
        if self.database_url:
            with psycopg.connect(self.database_url) as connection:
                return connection.execute(sql).fetchall()
        path = self.home / "rsn.sqlite3"
        with closing(sqlite3.connect(path, timeout=30, isolation_level=None)) as connection:
            return connection.execute(sql).fetchall()


def _administer(url, sql):
    with psycopg.connect(url, autocommit=True) as connection:
        connection.execute(sql)


def _stop(process):
    process.send_signal(signal.SIGTERM)
    try:
        process.communicate(timeout=20)
    except subprocess.TimeoutExpired:
        process.kill()
