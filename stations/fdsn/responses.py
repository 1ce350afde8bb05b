"""A stream's response in StationXML: its channel's as given, then the filter that derived it."""

import math
import zlib
from functools import cache
from typing import Any

import numpy as np
from lxml import etree
from lxml.builder import ElementMaker

from rsn.clock import SECOND_NS
from rsn_agent.decimation import PASSBAND_FRACTION, gain, reach_ns
from stations.fdsn.inventory import ChannelEpoch
from stations.metadata.responses import table_of
from stations.models import Epoch

NAMESPACE = "http://www.fdsn.org/xml/station/1"
E = ElementMaker(namespace=NAMESPACE, nsmap={None: NAMESPACE})
_METRES = {"M": 1.0, "CM": 1e-2, "MM": 1e-3, "NM": 1e-9}
_LEAST_TAP = 1e-6  # Of the largest


def described(channel: ChannelEpoch, *, with_stages: bool) -> Any:
    """The Channel element that its epoch was given as, with this stream's response in it."""
    if not channel.epoch.stationxml:
        return E.Channel()
    parser = etree.XMLParser(remove_blank_text=True, resolve_entities=False)
    given = etree.fromstring(zlib.decompress(channel.epoch.stationxml), parser)
    element = given.find(".//{*}Channel")
    if stages := element.findall("{*}Response/{*}Stage"):
        response = stages[0].getparent()
        if rate_hz := channel.derived_hz:
            _bring_sensitivity_into_band(response, channel.epoch, rate_hz)
        if not with_stages:
            etree.strip_elements(response, "{*}Stage")
        elif rate_hz:
            stages[-1].addnext(_filter_stage(stages, channel.epoch.rate_hz, rate_hz))
    return element


def sensitivity_of(channel: ChannelEpoch) -> list[str | None]:
    """Its value, frequency and input unit."""
    element = described(channel, with_stages=False)
    names = "Value", "Frequency", "InputUnits/{*}Name"
    return [element.findtext("{*}Response/{*}InstrumentSensitivity/{*}" + one) for one in names]


def _filter_stage(stages: list[Any], recorded_hz: float | None, rate_hz: float) -> Any:
    """The response is the same from any input rate, and StationXML has only whole factors."""
    factor = max(math.ceil((recorded_hz or 0) / rate_hz), 2)
    taps, input_hz = _first_taps(factor), factor * rate_hz
    units = [name.text for one in stages for name in one.iterfind("*/{*}OutputUnits/{*}Name")]
    unit = (units and units[-1]) or "COUNTS"
    delay_s = str((len(taps) - 1) / input_hz)
    return E.Stage(
        E.FIR(
            E.InputUnits(E.Name(unit)),
            E.OutputUnits(E.Name(unit)),
            E.Symmetry("ODD"),
            *map(E.NumeratorCoefficient, taps),
            name="RSN zero-phase low-pass",
        ),
        E.Decimation(
            E.InputSampleRate(str(input_hz)),
            E.Factor(str(factor)),
            E.Offset("0"),
            E.Delay(delay_s),
            E.Correction(delay_s),
        ),
        E.StageGain(E.Value("1"), E.Frequency("0")),
        number=str(len(stages) + 1),
    )


@cache
def _first_taps(factor: int) -> list[str]:
    """Up to the middle one, of the symmetric filter that has the agents' response."""
    count = 2 * math.ceil(reach_ns(1) / SECOND_NS * factor) + 1
    taps = np.fft.fftshift(np.fft.irfft(gain(np.fft.rfftfreq(count, 1 / factor), 1), count))
    first = np.argmax(np.abs(taps) > _LEAST_TAP * taps.max())
    return [f"{tap:.9e}" for tap in taps[first : count // 2 + 1]]


def _bring_sensitivity_into_band(response: Any, epoch: Epoch, rate_hz: float) -> None:
    """A fast geophone's is stated at a frequency that the filter stops."""
    value, frequency = (
        response.find("{*}InstrumentSensitivity/{*}" + name) for name in ("Value", "Frequency")
    )
    table = table_of(epoch)
    if table is None or not epoch.sensitivity or frequency is None:
        return
    if float(frequency.text or 0) <= PASSBAND_FRACTION * rate_hz:
        return
    at_hz = PASSBAND_FRACTION * rate_hz / 2
    per_m_s = np.exp(np.interp(np.log(at_hz), np.log(table[0]), np.log(np.abs(table[1]) + 1e-30)))
    unit = response.findtext("{*}Stage/*/{*}InputUnits/{*}Name", "M/S").upper()
    length, _, per = unit.partition("/")
    derivatives = {"": 0, "S": 1, "SEC": 1}.get(per, 2)
    per_unit = per_m_s * _METRES.get(length, 1) * (2 * math.pi * at_hz) ** (1 - derivatives)
    value.text, frequency.text = f"{math.copysign(per_unit, epoch.sensitivity):.7g}", str(at_hz)
