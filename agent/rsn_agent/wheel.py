"""The agent's wheel, made from the installed package, so that a server hands out its own copy."""

import base64
import hashlib
import io
import zipfile
from pathlib import Path

from rsn_agent import __version__

# As in agent/pyproject.toml, which is not installed with the package.
_REQUIREMENTS = (
    "filelock>=3.16",
    "numpy>=2.0",
    "pymseed>=1.0",
    "requests>=2.32.3",
    "seedlink-client>=0.2",
    "tomli-w>=1.0",
)
_METADATA = f"""\
Metadata-Version: 2.1
Name: rsn-agent
Version: {__version__}
Summary: Sends a seismic site's recordings to an RSN server.
Requires-Python: >=3.11
""" + "".join(f"Requires-Dist: {requirement}\n" for requirement in _REQUIREMENTS)
_WHEEL = "Wheel-Version: 1.0\nGenerator: rsn-agent\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
_ENTRY_POINTS = "[console_scripts]\nrsn-agent = rsn_agent.cli:main\n"


def build() -> tuple[str, bytes]:
    """The wheel's file name and bytes, which are the same each time for the same source."""
    package, info = Path(__file__).parent, f"rsn_agent-{__version__}.dist-info"
    files = {
        path.relative_to(package.parent).as_posix(): path.read_bytes()
        for path in sorted(package.rglob("*.py"))
    }
    texts = {"METADATA": _METADATA, "WHEEL": _WHEEL, "entry_points.txt": _ENTRY_POINTS}
    files |= {f"{info}/{name}": text.encode() for name, text in texts.items()}
    rows = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items()]
    files[f"{info}/RECORD"] = "".join([*rows, f"{info}/RECORD,,\n"]).encode()
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            entry = zipfile.ZipInfo(name, (1980, 1, 1, 0, 0, 0))
            entry.create_system, entry.external_attr = 3, 0o100644 << 16
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return f"rsn_agent-{__version__}-py3-none-any.whl", buffer.getvalue()


def _digest(data: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
