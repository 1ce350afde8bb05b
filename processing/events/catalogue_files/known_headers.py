"""Published layouts, whose specifications give the zone and units that their headers leave out."""

import re

_FDSN = re.compile(rb"\A((?:\xef\xbb\xbf)?\s*#\s*EventID\s*\|\s*Time)(?=\s*\|)", re.I)
_USGS = re.compile(rb"\A(?:\xef\xbb\xbf)?time,latitude,longitude,depth,mag,magType,nst,gap,.*")
_USGS_KM = re.compile(rb"\b(depth|horizontalError|depthError)\b")


def spelt_out(data: bytes) -> bytes:
    """FDSN's text format is in UTC, and the lengths in the USGS's CSV are in kilometres."""
    data = _FDSN.sub(rb"\1 (UTC)", data)
    return _USGS.sub(lambda header: _USGS_KM.sub(rb"\1 (km)", header[0]), data)
