"""The archive on a local S3 server: moto's, or the one at RSN_TEST_S3_URL."""

import os
import uuid
from functools import cache

import pytest
from django.core.files.storage import storages

from rsn import environment, stored_files

on_disk_and_in_s3 = pytest.mark.parametrize("archive", ["disk", "s3"], indirect=True)


@cache
def _server_url():
    from moto.server import ThreadedMotoServer

    server = ThreadedMotoServer("127.0.0.1", 0, verbose=False)
    server.start()
    return f"http://127.0.0.1:{server.get_host_and_port()[1]}"


def use_new_bucket(settings, monkeypatch):
    for name, value in {
        "RSN_ARCHIVE_URL": f"s3://{uuid.uuid4().hex}/rsn",
        "AWS_ENDPOINT_URL": os.environ.get("RSN_TEST_S3_URL") or _server_url(),
        "AWS_ACCESS_KEY_ID": "test",
        "AWS_SECRET_ACCESS_KEY": "test",
        "AWS_EC2_METADATA_DISABLED": "true",
    }.items():
        monkeypatch.setenv(name, value)
    settings.STORAGES = settings.STORAGES | {"archive": environment.archive(settings.RSN_HOME)}
    storages["archive"].bucket.create()


def stored(folder=""):
    """Each file's bytes, by its path."""
    found = {}
    for path in stored_files.under(folder):
        with storages["archive"].open(path) as file:
            found[path] = file.read()
    return found


def sds_copied_to(folder):
    for path, data in stored("sds").items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data)
    return str(folder / "sds")
