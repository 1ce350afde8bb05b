"""SourceSpec's input for a folder with one Corinth event, and its answer."""

import csv
import re
from pathlib import Path

from obspy import Catalog, UTCDateTime
from obspy.core import event as qml

# Those of the reference values, with nothing drawn. It fits S alone.
_SETTINGS = """
vp_tt = 6.05
vs_tt = 3.36
vp_source = 6.05
vs_source = 3.36
rho_source = 2700
freq1_broadb = 1
spectral_win_length = 10
sn_min = 1.5
clipping_detection_algorithm = none
fc_min_max = 0.3, 50
t_star_min_max = 0.0001, 0.05
plot_save = False
"""


def prepare(folder: Path) -> list[str]:
    """Its arguments, to be run in that folder."""
    [row], picks = (
        list(csv.DictReader((folder / name).read_text().splitlines()))
        for name in ("events.csv", "picks.csv")
    )
    origin = qml.Origin(
        time=UTCDateTime(row["time"]),
        latitude=float(row["latitude"]),
        longitude=float(row["longitude"]),
        depth=1000 * float(row["depth_km"]),
    )
    event = qml.Event(resource_id=f"smi:local/{row['event']}", origins=[origin])
    for pick in picks:
        stream = qml.WaveformStreamID(pick["network"], pick["station"], "", "")
        time = UTCDateTime(pick["time"])
        event.picks.append(qml.Pick(time=time, waveform_id=stream, phase_hint=pick["phase"]))
    Catalog([event]).write(folder / "event.xml", "QUAKEML")
    (folder / "settings.conf").write_text(_SETTINGS)
    return ["-c", "settings.conf", "-t", "waveforms", "-w", "stations.xml", "-q", "event.xml"]


def findings(folder: Path) -> str:
    text = next(folder.rglob("*.ssp.yaml")).read_text()
    found = re.search(r"Mw:.*?weighted_mean:\W+value: (\d\.\d\d).*?nobs: (\d+)", text, re.DOTALL)
    return f"SourceSpec's Mw: {found[1]}, from {found[2]} sites" if found else "It gave no Mw."
