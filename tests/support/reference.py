"""Where the real recordings are. They belong to others, so they are not in the project."""

import os
from pathlib import Path

import pytest

PROJECT = Path(__file__).resolve().parents[2]


def missing(what):
    """Skip for want of something, except in CI, which must have everything."""
    if os.environ.get("CI") == "true":
        pytest.fail(what)
    pytest.skip(what)


def reference_data(name):
    folder = Path(os.environ.get("RSN_REFERENCE_DATA", PROJECT.parent / "shared" / "data")) / name
    if not folder.exists():
        missing(f"No reference data at {folder}: set RSN_REFERENCE_DATA to its folder.")
    return folder
