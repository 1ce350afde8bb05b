"""A network's velocity model: reading one from a table, and adding it as a version."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import astuple
from pathlib import Path
from typing import Any

from django.db import transaction

from processing.events.models import VelocityModel
from processing.seismology.velocity_model import MAX_LAYERS, Layer, LayeredModel, Phase
from rsn.accounts.models import User
from rsn.errors import InputError
from rsn.importer import Importer
from rsn.tables import Column, Number, TableOptions, read_table, table_options
from stations.models import Network
from stations.networks import ensure_network, network_named

SiteDelays = dict[str, dict[str, float]]

# Hard rock, so that a new network locates events before anyone has given it a model.
DEFAULT_MODEL = LayeredModel((Layer(0.0, 5.8, 3.35),))

_SPEED = Number(minimum=0.05, maximum=15, unit="km/s", ambiguous_above=15)
_DEPTH = Number(minimum=-9, maximum=700, unit="km", ambiguous_above=100)
COLUMNS = [
    Column("top_depth_km", _DEPTH, aliases=("top", "depth", "layer top", "depth to top")),
    Column("vp_km_s", _SPEED, aliases=("p velocity", "p speed", "p")),
    Column("vs_km_s", _SPEED, aliases=("s velocity", "s speed", "s")),
]


def read_model(source: Path | bytes, name: str, options: TableOptions) -> LayeredModel:
    rows = read_table(source, COLUMNS, name, options, MAX_LAYERS)
    layers: list[Layer] = []
    for row in rows:
        try:
            layers.append(Layer(*(row[column.name] for column in COLUMNS)))
            LayeredModel(tuple(layers))
        except ValueError as error:
            raise row.error(str(error)) from error
    return LayeredModel(tuple(layers))


def doubts_about(model: LayeredModel, delays_s: SiteDelays) -> list[str]:
    """What is possible, but more likely a slip of the unit or the finger."""
    doubts = []
    for number, (top_km, vp, vs) in enumerate(map(astuple, model.layers), start=1):
        if top_km > 100 or (top_km >= 20 and vp < 6) or (top_km >= 45 and vp < 6.5):
            doubts.append(f"Layer {number} starts {top_km:g} km down. Were metres meant?")
        if vp / vs < 1.3:
            doubts.append(f"Layer {number} has a Vp/Vs of {vp / vs:.2f}. Rock has about 1.7.")
    large = [site for site, phases in delays_s.items() if any(abs(s) > 2 for s in phases.values())]
    if large:
        doubts.append(f"The delay of {', '.join(large)} is over 2 s. Were milliseconds meant?")
    return doubts


def layers_of(stored: VelocityModel | None) -> LayeredModel:
    if stored is None:
        return DEFAULT_MODEL
    return LayeredModel(tuple(Layer(*layer) for layer in stored.layers))


def delays_of(stored: VelocityModel | None) -> dict[tuple[str, Phase], float]:
    sites = stored.delays_s if stored else {}
    return {(site, phase): s for site, phases in sites.items() for phase, s in phases.items()}


def nested(delays_s: Mapping[tuple[str, Phase], float]) -> SiteDelays:
    sites: SiteDelays = {}
    for (site, phase), delay_s in delays_s.items():
        sites.setdefault(site, {})[phase] = delay_s
    return sites


@transaction.atomic
def add_model(
    network: Network,
    model: LayeredModel,
    name: str,
    author: User | None = None,
    delays_s: SiteDelays | None = None,
) -> VelocityModel:
    """Put the model in use, as a new version unless it is in use already.

    Delays belong to the layers that they were found with: without any given, new layers have none.
    """
    Network.objects.select_for_update(no_key=True).get(pk=network.pk)
    current = network.velocity_models.first()
    if current and layers_of(current) == model and delays_s in (None, current.delays_s):
        return current
    return network.velocity_models.create(
        version=current.version + 1 if current else 1,
        name=name[:120],
        layers=[astuple(layer) for layer in model.layers],
        delays_s=delays_s or {},
        author=author,
    )


class ModelImporter(Importer):
    help = "A layered velocity model, from a table of top_depth_km, vp_km_s and vs_km_s."

    def run(self, files: Sequence[Path], slug: str, options: dict[str, Any]) -> str:
        if len(files) > 1:
            raise InputError("A network uses one velocity model at a time: give one file.")
        network = network_named(slug)
        model = read_model(files[0], files[0].name, table_options(options))
        stored = add_model(network, model, files[0].name)
        ensure_network(slug, public=options["public"])
        ours = network.events.own().catalogue()
        older = ours.exclude(preferred_origin__velocity_model=stored).count()
        advice = f" Relocate the {older} located with another under Set-up." if older else ""
        for doubt in doubts_about(model, {}):
            print(doubt, file=sys.stderr)
        return f"{slug}: new events are located with {stored}.{advice}"
