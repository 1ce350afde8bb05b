"""Responses as tables, so that nothing after the import needs ObsPy, which is slow to load.

Stored, a table is rows of three little-endian doubles: frequency in Hz, then the real and
imaginary parts of counts per m/s.
"""

import math
import re
import warnings
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np
from django.db.models import QuerySet
from numpy.typing import NDArray

from rsn.prepared import prepared
from rsn_agent.decimation import gain
from stations.models import Epoch, Stream

Table = tuple[NDArray[np.float64], NDArray[np.complex128]]

_GROUND_UNIT = re.compile(r"(|C|M|N)M(|/S(?:EC)?(|\*\*2|/S)|/\(S(?:EC)?\*\*2\))")
_PER_METRE = {"": 1.0, "C": 1e2, "M": 1e3, "N": 1e9}
_HIGHEST_HZ = 5000.0
# This much is 0.1 of a magnitude. Past it, one of the two figures is a mistake.
_WORST_MISMATCH = 1.25


class UnusableResponseError(Exception):
    """Its text completes "The response is not used, since…"."""


def tabulate(response: Any, rate_hz: float | None) -> bytes:
    """An ObsPy response as a table, up to the Nyquist frequency."""
    stated = response.instrument_sensitivity
    if not response.response_stages:
        raise UnusableResponseError("it has no stages, and a gain alone misreads a geophone")
    unit = (response.response_stages[0].input_units or "").upper()
    if not (match := _GROUND_UNIT.fullmatch(unit)):
        raise UnusableResponseError(f"its input ({unit or 'no unit'}) is not ground motion")
    top_hz = rate_hz / 2 if rate_hz else _HIGHEST_HZ
    # Even steps follow the digitiser's steep corner, and growing ones the sensor's.
    frequencies_hz = np.union1d(
        np.geomspace(min(0.005, top_hz / 1000), top_hz, 500)[:-1],
        np.linspace(0, top_hz, 257)[1:],
    )
    values = _evaluate(response, frequencies_hz, "VEL")
    if stated and stated.value and stated.frequency and stated.frequency < top_hz:
        own = abs(_evaluate(response, np.array([stated.frequency]), "DEF")[0])
        _check_gain(own / _PER_METRE[match[1]], abs(stated.value))
    return np.column_stack([frequencies_hz, values.real, values.imag]).astype("<f8").tobytes()


def table_of(epoch: Epoch) -> Table | None:
    if "response" in epoch.get_deferred_fields():
        epoch.response = _remembered(epoch.pk, epoch.created_at)
    if epoch.response is None:
        return None
    table = np.frombuffer(epoch.response, "<f8").reshape(-1, 3)
    return table[:, 0], table[:, 1] + 1j * table[:, 2]


@lru_cache(maxsize=2048)
def _remembered(epoch_id: int, created_at: datetime) -> bytes | None:
    """An epoch's response never changes: a correction is another epoch."""
    [response] = _stored(epoch_id)
    return response


@prepared
def _stored(epoch_id: int, /) -> QuerySet[Epoch, Any]:
    return Epoch.objects.filter(pk=epoch_id).order_by().values_list("response", flat=True)


def response_of(stream: Stream, epoch: Epoch) -> Table | None:
    """The stream's own response: its channel's, through the filter that made it."""
    if (table := table_of(epoch)) is None:
        return None
    frequencies_hz, values = table
    if stream.kind != Stream.Kind.DECIMATED:
        return frequencies_hz, values
    passed = frequencies_hz < stream.rate_hz / 2
    frequencies_hz = frequencies_hz[passed]
    return frequencies_hz, values[passed] * _gains(frequencies_hz.tobytes(), stream.rate_hz)


@lru_cache(maxsize=64)
def _gains(frequencies_hz: bytes, rate_hz: float) -> NDArray[np.float64]:
    """Channels of one rate are tabulated at the same frequencies."""
    return gain(np.frombuffer(frequencies_hz), rate_hz)


def geophone(natural_hz: float, damping: float, counts_per_m_s: float) -> Any:
    """An ObsPy response of a damped pendulum, whose gain is that well above its own frequency."""
    omega = 2 * math.pi * natural_hz
    poles = [complex(pole) for pole in np.roots([1, 2 * damping * omega, omega**2])]
    return _one_stage([0j, 0j], poles, counts_per_m_s, 4 * natural_hz, "M/S")


def accelerometer(counts_per_m_s2: float) -> Any:
    """An ObsPy response that is flat to acceleration."""
    return _one_stage([], [], counts_per_m_s2, 1.0, "M/S**2")


def _one_stage(
    zeros: list[complex], poles: list[complex], gain_far_above: float, at_hz: float, unit: str
) -> Any:
    from obspy.core.inventory import InstrumentSensitivity, PolesZerosResponseStage, Response

    s = 2j * math.pi * at_hz
    shape = abs(math.prod(s - one for one in zeros) / math.prod(s - one for one in poles))
    stage = PolesZerosResponseStage(
        stage_sequence_number=1,
        stage_gain=gain_far_above * shape,
        stage_gain_frequency=at_hz,
        input_units=unit,
        output_units="COUNTS",
        pz_transfer_function_type="LAPLACE (RADIANS/SECOND)",
        normalization_frequency=at_hz,
        normalization_factor=1 / shape,
        zeros=zeros,
        poles=poles,
    )
    sensitivity = InstrumentSensitivity(gain_far_above * shape, at_hz, unit, "COUNTS")
    return Response(instrument_sensitivity=sensitivity, response_stages=[stage])


def _evaluate(response: Any, frequencies_hz: NDArray[np.float64], output: str) -> NDArray[Any]:
    try:
        with warnings.catch_warnings(action="ignore"):
            values = response.get_evalresp_response_for_frequencies(
                frequencies_hz, output, hide_sensitivity_mismatch_warning=True
            )
    except Exception as error:  # ObsPy raises half a dozen kinds for a malformed stage.
        raise UnusableResponseError(f"it cannot be evaluated ({error})") from error
    if not (np.isfinite(values).all() and values.any()):
        raise UnusableResponseError("it is zero or not a number")
    return values


def _check_gain(of_stages: float, stated: float) -> None:
    if not 1 / _WORST_MISMATCH < of_stages / stated < _WORST_MISMATCH:
        raise UnusableResponseError(
            f"its stages give a gain of {of_stages:.4g}, but its sensitivity says {stated:.4g}"
        )
