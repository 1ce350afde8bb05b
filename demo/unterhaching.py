"""The real recording that ObsPy's package ships: four small events at a geothermal plant.

It comes with no responses, so it gives locations and no magnitudes. Site positions and speeds
are taken from a location of a later event there, which the package ships too.
"""

from importlib.resources import files
from pathlib import Path

import numpy as np
import obspy
from pyproj import Transformer

from processing.events.velocity_models import add_model
from processing.seismology.velocity_model import Layer, LayeredModel
from rsn.tables import TableOptions
from rsn_agent import miniseed
from rsn_agent.segments import Segment
from stations.metadata.merging import merge_sites
from stations.metadata.table import read_station_table
from stations.models import Network
from stations.networks import ensure_network

_PACKAGE = Path(str(files("obspy")))
_GAUSS_KRUEGER_4 = "EPSG:31468"


def create_unterhaching(folder: Path) -> Network:
    """Make the network, and write each site's recording into a folder of its own in this one."""
    network = ensure_network("unterhaching", "Unterhaching geothermal site", "Europe/Berlin")
    network.description = (
        "Real: four minutes of 27 May 2010, recorded by BayernNetz (LMU Munich and "
        "Erdbebendienst Bayern) and shipped with ObsPy. It has no responses, so no magnitudes."
    )
    network.save()
    table, model = _sites_and_model()
    merge_sites(network, read_station_table(table.encode(), "unterhaching", TableOptions()))
    add_model(network, model, "Uniform, fitted to published travel times")
    for path in (_PACKAGE / "signal/tests/data").glob("BW.UH*.cut.slist.gz"):
        trace = obspy.read(path)[0]
        codes = miniseed.Codes(*trace.id.split("."))
        segment = Segment(trace.stats.starttime.ns, trace.stats.sampling_rate, trace.data)
        (folder / codes.station).mkdir(parents=True, exist_ok=True)
        (folder / codes.station / f"{codes}.mseed").write_bytes(miniseed.encode(codes, segment))
    return network


def _sites_and_model() -> tuple[str, LayeredModel]:
    text = (_PACKAGE / "io/nlloc/tests/data/nlloc_custom.hyp").read_text()
    lines = [line.split() for line in text.splitlines() if line.strip()]
    source_km = next(np.array(words[2:7:2], float) for words in lines if words[0] == "HYPOCENTER")
    to_degrees = Transformer.from_crs(_GAUSS_KRUEGER_4, "EPSG:4326", always_xy=True)
    rows: dict[str, str] = {}
    speeds: dict[str, list[float]] = {"P": [], "S": []}
    for words in (words for words in lines if words[0].startswith("UH")):
        travel_s, _, _, *sensor_km = map(float, words[words.index(">") + 1 :][:6])
        longitude, latitude = to_degrees.transform(1000 * sensor_km[0], 1000 * sensor_km[1])
        rows[words[0]] = f"BW.{words[0]},{latitude:.5f},{longitude:.5f},{-1000 * sensor_km[2]}\n"
        speeds[words[4]].append(float(np.linalg.norm(source_km - sensor_km)) / travel_s)
    vp_km_s, vs_km_s = (round(float(np.mean(speeds[phase])), 2) for phase in "PS")
    table = "station,latitude,longitude,elevation_m\n" + "".join(rows.values())
    return table, LayeredModel((Layer(0, vp_km_s, vs_km_s),))
