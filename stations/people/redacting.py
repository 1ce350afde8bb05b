"""Values as the audit log keeps them: short, and with no secret."""

import json
import re
from datetime import UTC, datetime

HIDDEN = "(hidden)"
_LONGEST = 200
_SECRET_NAME = re.compile(
    r"passw|passphrase|secret|token|credential|authori[sz]ation|nonce|(api|access|private)_?key"
    r"|(^|_)(digest|hash)$",
    re.IGNORECASE,
)
# Webhooks and feeds carry their keys anywhere but in the host's name.
_ADDRESS = re.compile(r'(\w{1,20}://)(?:[^\s/"]*@)?([^\s/?#"]*)([^\s"]*)')
_TOKEN = re.compile(r"rsn_[a-z]+_[0-9a-f]{16,}|whsec_\S+")


def is_secret(name: str) -> bool:
    return bool(_SECRET_NAME.search(name))


def shown(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.9g}"
    if isinstance(value, datetime):
        return f"{value.astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"
    if isinstance(value, bytes | memoryview):
        return HIDDEN
    if isinstance(value, dict | list):
        value = json.dumps(_without_secrets(value), ensure_ascii=False)
    text = scrubbed("" if value is None else str(value)[: 20 * _LONGEST])
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"


def scrubbed(text: str) -> str:
    text = _ADDRESS.sub(lambda found: found[1] + found[2] + "/…" * bool(found[3]), text)
    return _TOKEN.sub(HIDDEN, text).replace("\0", "")


def _without_secrets(value: object) -> object:
    if isinstance(value, dict):
        return {k: HIDDEN if is_secret(k) else _without_secrets(v) for k, v in value.items()}
    if isinstance(value, list):
        return [_without_secrets(item) for item in value[:_LONGEST]]
    return value
