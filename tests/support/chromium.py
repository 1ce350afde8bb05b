"""Finding and starting a browser that loads no outside address."""

import os
import shutil
from pathlib import Path

# The shell draws pages alike, and spends no time on a browser's own windows.
_NAMES = ("chromium-headless-shell", "chromium", "chromium-browser")
_NAMES += ("google-chrome", "google-chrome-stable", "chrome")
_ON_MACOS = [f"/Applications/{n}.app/Contents/MacOS/{n}" for n in ("Google Chrome", "Chromium")]
HOW_TO_GET_IT = (
    "No Chromium or Chrome was found. Install one (apt install chromium-headless-shell, or brew "
    "install --cask google-chrome), or set RSN_BROWSER to its path."
)


def find_chromium():
    places = [os.environ.get("RSN_BROWSER"), *map(shutil.which, _NAMES), *_ON_MACOS]
    return next((place for place in places if place and Path(place).exists()), None)


def launch(playwright):
    return playwright.chromium.launch(
        executable_path=find_chromium(),
        args=[
            "--disable-gpu",
            "--disable-quic",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
            "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
        ],
    )


def sign_in(page, email, password):
    page.get_by_label("E-mail address").fill(email)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
