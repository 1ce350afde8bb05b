"""The fields that say which channels a sensor has, and how they respond."""

import re
from typing import Any

import numpy as np
from django import forms

from rsn.errors import InputError
from rsn.forms import number
from stations.metadata import installing
from stations.metadata.data_sheets import (
    PRESETS,
    Accelerometer,
    Pendulum,
    Placing,
    new_channel,
)
from stations.metadata.descriptions import SiteDescription, describe_channel
from stations.metadata.importer import MAX_FILE_BYTES
from stations.metadata.responses import table_of
from stations.models import Sensor

KEPT, FROM_FILE = "kept", "stationxml"
SENSORS = [
    (KEPT, "The same as now"),
    *((name, preset.label) for name, preset in PRESETS.items()),
    (FROM_FILE, "From StationXML"),
]


class ResponseForm(forms.Form):
    code = forms.CharField(required=False)
    sensor = forms.ChoiceField(choices=SENSORS)
    natural_hz = number("Natural frequency (Hz)", 0.001, 1000)
    damping = number("Damping (of critical)", 0.01, 20)
    volts = number("Sensitivity", 1e-6, 1e6, "V per m/s, or V per g for an accelerometer")
    counts_per_volt = number("Digitiser (counts per V)", 1, 1e12, "Times any preamplifier’s gain")
    channels = forms.CharField(
        label="Channel codes",
        required=False,
        initial="EH",
        help_text="The digitiser’s. EH means EHZ EHN EHE",
    )
    location = forms.RegexField(
        r"^(--|[A-Za-z0-9]{0,2})$",
        label="Location code",
        required=False,
        help_text="Often empty, or 00",
        error_messages={"invalid": "Use up to 2 letters or digits."},
    )
    stationxml = forms.FileField(label="StationXML file", required=False)

    def __init__(self, *given: Any, old: Sensor | None = None, **options: Any) -> None:
        super().__init__(*given, **options)
        self.old = old
        self.station: Any = None
        if not (old and old.latest_epochs):
            self.fields["sensor"] = forms.ChoiceField(choices=SENSORS[1:])
        self.fields["counts_per_volt"].widget.attrs["list"] = "digitisers"

    def clean(self) -> None:
        if not self.errors:
            try:
                self.description = self.describe()
            except InputError as error:
                self.add_error(None, str(error))

    def describe(self) -> SiteDescription | None:
        channels = self.channels_at(Placing(0, 0, 0))
        described = [describe_channel("The sensor", "XX.NEW", one, 0) for one in channels]
        return SiteDescription("", "", {}, None, described) if described else None

    def channels_at(self, placing: Placing) -> list[Any]:
        """ObsPy channels. There are none if a field is wanting, and that field then says so."""
        given = self.cleaned_data
        if given["sensor"] == KEPT and self.old:
            return installing.channels_of(self.old)
        if given["sensor"] == FROM_FILE:
            return list(self.station) if self.read_file() else []
        sensor, codes = self._from_data_sheet(), self._codes()
        location = given["location"].strip("-").upper()
        return [new_channel(location, one, None, placing, sensor) for one in codes if sensor]

    def read_file(self) -> bool:
        file = self.cleaned_data.get("stationxml")
        if file is None or file.size > MAX_FILE_BYTES:
            self.errors.pop("stationxml", None)
            self.add_error("stationxml", f"Choose a file of up to {MAX_FILE_BYTES // 10**6} MB.")
        elif self.station is None:
            code = self.cleaned_data["code"].upper()
            self.code_in_file, self.station = installing.station_in(file.read(), file.name, code)
        return self.station is not None

    def _from_data_sheet(self) -> Pendulum | Accelerometer | None:
        is_pendulum = self.cleaned_data["sensor"] != "accelerometer"
        preset = PRESETS[self.cleaned_data["sensor"]]
        names = ["volts", "counts_per_volt"] + ["natural_hz", "damping"] * is_pendulum
        figures = [self.cleaned_data[name] or getattr(preset, name, None) for name in names]
        if not self.has_all(dict(zip(names, figures, strict=True))):
            return None
        gain = float(figures[0] or 0) * float(figures[1] or 0)
        if is_pendulum:
            return Pendulum(float(figures[2] or 0), float(figures[3] or 0), gain)
        return Accelerometer(gain)

    def _codes(self) -> list[str]:
        words = re.findall(r"[^\s,;]+", self.cleaned_data["channels"].upper())
        if not 0 < len(words) <= 3 or not all(re.fullmatch("[A-Z0-9]{2,3}", w) for w in words):
            self.add_error("channels", "Write two letters, such as EH, or up to three whole codes.")
            return []
        ends = PRESETS[self.cleaned_data["sensor"]].orientations
        return [word + end for word in words for end in (ends if len(word) == 2 else [""])]

    def has_all(self, values: dict[str, Any]) -> bool:
        lacking = [name for name, value in values.items() if value in (None, "")]
        for name in lacking:
            self.add_error(name, "This is needed.")
        return not lacking


def curves_of(site: SiteDescription) -> dict[str, Any]:
    """Counts per m/s against frequency for each channel, or a remark on why there are none."""
    channels = {one.code: one for one in site.channels}
    curves = [
        {"name": code, "hz": table[0][keep].tolist(), "gain": np.abs(table[1][keep]).tolist()}
        for code, one in channels.items()
        if (table := table_of(one.epoch))
        for keep in [(table[0] >= 0.1) & (table[0] <= 500)]
    ]
    faults = (one.response_fault or "it has none" for one in channels.values())
    remark = "" if curves else f"This gives times but no amplitudes, since {next(faults)}."
    return {"curves": curves, "remark": remark}
