"""A velocity model as it is being typed: text, so that a refusal loses none of it."""

import math
from dataclasses import astuple, dataclass
from typing import Self

from processing.events.models import VelocityModel
from processing.events.velocity_models import SiteDelays, layers_of, read_model
from processing.seismology.velocity_model import Layer, LayeredModel
from rsn.errors import InputError
from rsn.tables import Column, Number, TableOptions, read_table
from stations.metadata.table import NETWORK, STATION
from stations.models import Network

MAX_DELAY_S = 60
_DELAY = Number(minimum=-MAX_DELAY_S, maximum=MAX_DELAY_S, unit="s")
DELAY_COLUMNS = [
    Column("p_delay_s", _DELAY, aliases=("p correction",), required=False),
    Column("s_delay_s", _DELAY, aliases=("s correction",), required=False),
]


@dataclass
class ModelDraft:
    name: str
    layers: list[list[str]]  # Top, P speed and S speed
    delays: dict[str, list[str]]  # P and S, for every site

    @classmethod
    def of(cls, network: Network, stored: VelocityModel | None) -> Self:
        given = stored.delays_s if stored else {}
        delays = {
            code: [_text(given.get(code, {}).get(phase)) for phase in "PS"]
            for code in network.sites.values_list("code", flat=True)
        }
        return cls(stored.name if stored else "", _layer_texts(layers_of(stored)), delays)

    @property
    def title(self) -> str:
        return " ".join("".join(filter(str.isprintable, self.name)).split()) or "Unnamed"

    def model(self) -> LayeredModel:
        rows = [row for row in self.layers if any(cell.strip() for cell in row)]
        layers = [
            Layer(*(_number(cell, f"Layer {number}") for cell in row))
            for number, row in enumerate(rows, start=1)
        ]
        try:
            return LayeredModel(tuple(layers))
        except ValueError as error:
            raise InputError(str(error)) from error

    def delays_s(self) -> SiteDelays:
        delays: SiteDelays = {}
        for site, texts in self.delays.items():
            for phase, text in zip("PS", texts, strict=True):
                if text.strip():
                    delays.setdefault(site, {})[phase] = _delay_s(
                        text, f"The {phase} delay of {site}"
                    )
        return delays

    def load_layers(self, data: bytes, name: str, options: TableOptions) -> None:
        self.name, self.layers = name, _layer_texts(read_model(data, name, options))

    def load_delays(self, data: bytes, name: str, options: TableOptions) -> None:
        loaded = {}
        for row in read_table(data, [NETWORK, STATION, *DELAY_COLUMNS], name, options):
            code = ".".join(filter(None, [row["network"], row["station"]])).upper()
            sites = [site for site in self.delays if code in (site, site.partition(".")[2])]
            if len(sites) != 1:
                raise row.error(f"{code} does not name one site of this network.")
            if sites[0] in loaded:
                raise row.error(f"{code} is listed twice.")
            loaded[sites[0]] = [_text(row[column.name]) for column in DELAY_COLUMNS]
        if not any(map(any, loaded.values())):
            raise InputError(f"{name} has no delays: it needs a column p_delay_s or s_delay_s.")
        self.delays |= loaded


def _layer_texts(model: LayeredModel) -> list[list[str]]:
    return [[_text(value) for value in astuple(layer)] for layer in model.layers]


def _text(value: float | None) -> str:
    return "" if value is None else f"{value:z.12g}"


def _number(text: str, where: str) -> float:
    try:
        if math.isfinite(value := float(text.replace("−", "-").replace(",", "."))):
            return value
    except ValueError:
        pass
    raise InputError(
        f"{where}: {text!r} is not a number." if text.strip() else f"{where} lacks a figure."
    )


def _delay_s(text: str, where: str) -> float:
    if abs(delay_s := _number(text, where)) > MAX_DELAY_S:
        raise InputError(f"{where} is {delay_s:g} s, beyond the limit of {MAX_DELAY_S} s.")
    return delay_s
