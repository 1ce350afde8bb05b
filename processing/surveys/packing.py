"""Storing this app's dataclasses, as JSON that names each one's class.

Rows hold those names and their fields' names, so renaming either needs a migration.
"""

import base64
import json
import zlib
from dataclasses import fields, is_dataclass
from datetime import datetime
from typing import Any

import numpy as np

_CLASSES: dict[str, type] = {}
# Seven digits are more than any of these results deserves.
_STORED_AS = {"f": "<f4", "c": "<c8", "i": "<i8"}


def storable(*classes: type) -> None:
    _CLASSES.update({one.__name__: one for one in classes})


def pack(value: object) -> bytes:
    return zlib.compress(json.dumps(to_plain(value)).encode())


def unpack(data: bytes | memoryview) -> Any:
    return from_plain(json.loads(zlib.decompress(data)))


def to_plain(value: Any) -> Any:
    if is_dataclass(value):
        given = {one.name: to_plain(getattr(value, one.name)) for one in fields(value)}
        return {"is": _CLASSES[type(value).__name__].__name__} | given
    if isinstance(value, np.ndarray):
        kind = _STORED_AS[value.dtype.kind]
        text = base64.b64encode(value.astype(kind).tobytes()).decode()
        return {"is": "array", "kind": kind, "shape": value.shape, "bytes": text}
    if isinstance(value, datetime):
        return {"is": "time", "iso": value.isoformat()}
    if isinstance(value, tuple | list):
        return [to_plain(one) for one in value]
    return value.item() if isinstance(value, np.generic) else value


def from_plain(plain: Any) -> Any:
    if isinstance(plain, list):
        return tuple(from_plain(one) for one in plain)
    if not isinstance(plain, dict):
        return plain
    if plain["is"] == "array":
        values = np.frombuffer(base64.b64decode(plain["bytes"]), plain["kind"])
        return values.reshape(plain["shape"]).astype(np.result_type(values, np.int64))
    if plain["is"] == "time":
        return datetime.fromisoformat(plain["iso"])
    given = {name: from_plain(value) for name, value in plain.items() if name != "is"}
    return _CLASSES[plain["is"]](**given)
