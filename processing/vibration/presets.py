"""Limits that licences often name. Each is a start, to be checked against the licence itself."""

from typing import Any

_BLASTS = {"kinds": ["blast"]}
_CURVE = {"quantity": "component", "kinds": ["blast", "mining-induced"]}
# A line of constant displacement D is v = 2π f D, which is straight from the origin.
PRESETS: dict[str, dict[str, Any]] = {
    "anzec": {
        "name": "ANZEC",
        "level_mm_s": 5,
        "share_percent": 95,
        "share_months": 12,
        "ceiling_mm_s": 10,
        **_BLASTS,
    },
    "nine-of-ten": {
        "name": "9 of any 10 blasts",
        "level_mm_s": 5,
        "share_percent": 90,
        "share_count": 10,
        "ceiling_mm_s": 10,
        **_BLASTS,
    },
    "din-4150": {
        "name": "DIN 4150-3, dwellings",
        "curve": [[10, 5], [50, 15], [100, 20]],
        **_CURVE,
    },
    # Below 4 Hz it allows a displacement of 0.6 mm.
    "bs-7385": {
        "name": "BS 7385-2, dwellings",
        "curve": [[0, 0], [4, 15], [15, 20], [40, 50]],
        **_CURVE,
    },
    # 0.76 mm up to the level part, and 0.20 mm after it
    "usbm-drywall": {
        "name": "USBM RI 8507, drywall",
        "curve": [[0, 0], [3.98, 19], [15.1, 19], [40, 50.8]],
        **_CURVE | _BLASTS,
    },
    "usbm-plaster": {
        "name": "USBM RI 8507, plaster",
        "curve": [[0, 0], [2.66, 12.7], [10.1, 12.7], [40, 50.8]],
        **_CURVE | _BLASTS,
    },
}
