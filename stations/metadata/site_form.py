"""The one form that adds a site, and changes its position or sensor."""

from typing import Any

from django import forms

from rsn.errors import InputError
from rsn.forms import MomentField, number
from stations.metadata import installing
from stations.metadata.data_sheets import (
    TURNS,
    Placing,
)
from stations.metadata.descriptions import SiteDescription, describe_channel, site_code, utc
from stations.metadata.installing import Change
from stations.metadata.response_form import FROM_FILE, KEPT, ResponseForm
from stations.metadata.stationxml import ground_m
from stations.models import Network, Sensor, Site

_POSITION = ("latitude", "longitude", "elevation_m")


class SiteForm(ResponseForm):
    code = forms.CharField(
        label="Code", required=False, help_text="NET.STA, as the digitiser writes it"
    )
    name = forms.CharField(max_length=120, required=False)
    latitude = number("Latitude (°)", -90, 90, "South is negative")
    longitude = number("Longitude (°)", -180, 180, "West is negative")
    elevation_m = number("Ground elevation (m)", -12_000, 9000, "Above sea level")
    burial_m = number("Burial (m)", 0, 12_000, "Below that ground")
    azimuth_deg = number("N or 1 points to (°)", 0, 360, "Clockwise from true north")
    has_gps = forms.BooleanField(label="Its clock follows GPS", required=False, initial=True)
    start = MomentField(label="Installed", help_text="Earlier data is held apart")
    end = MomentField(label="Taken out")
    change = forms.ChoiceField(
        choices=[
            (Change.CORRECT, "Correct a mistake: it has been like this since it was installed"),
            (Change.SWAP, "Record a swap or a move: earlier data keeps the old description"),
        ],
        widget=forms.RadioSelect,
    )

    def __init__(
        self, *given: Any, site: Site | None = None, old: Sensor | None = None, **options: Any
    ) -> None:
        super().__init__(*given, old=old, initial=_as_it_is(site, old) if site else {}, **options)
        self.site = site
        self.fields["code"].disabled = site is not None
        if not (old and old.latest_epochs):
            del self.fields["change"], self.fields["end"]

    def install(self, network: Network) -> tuple[Site, list[str]]:
        """The site, and any notes for the user."""
        assert self.description is not None
        chosen = self.cleaned_data.get("change")
        return installing.install(network, self.description, self.old, chosen and Change(chosen))

    def describe(self) -> SiteDescription | None:
        given = self.cleaned_data
        if given["sensor"] == FROM_FILE and not self.read_file():
            return None
        # What the form showed of the old sensor was not typed, and must not override the file.
        for name in {"azimuth_deg", "burial_m"} - set(self.changed_data) if self.station else ():
            given[name] = None
        code = given["code"] or (self.code_in_file if self.station else "")
        position = {name: self._typed_or_filed(name) for name in _POSITION}
        if not self.has_all({"code": code, **position}):
            return None
        if code.count(".") != 1:
            raise InputError("A site's code is its network's and its own, such as XX.NLS.")
        code = site_code(code.partition(".")[0], code.partition(".")[2], "The code")
        if self.site is None and Site.objects.filter(code=code).exists():
            raise InputError(f"The code {code} is taken on this server.")
        described = [
            describe_channel("The sensor", code, channel, elevation_m)
            for channel, elevation_m in self._placed(position)
        ]
        fields = position | {"name": given["name"], "has_gps": given["has_gps"]}
        fields["burial_m"] = described[0].epoch.burial_m if described else 0
        return SiteDescription("The site", code, fields, None, described) if described else None

    def _typed_or_filed(self, name: str) -> Any:
        typed = self.cleaned_data[name]
        if typed is None and self.station is not None:
            return float(getattr(self.station, name.removesuffix("_m")))
        return typed

    def _placed(self, position: dict[str, float]) -> list[tuple[Any, float]]:
        """Each channel, and the elevation of its ground. What is typed wins over a file."""
        given = self.cleaned_data
        is_filed = self.station is not None
        channels = self.channels_at(Placing(0, 0, 0))
        if is_filed and (given["start"] or self.old):
            channels = installing.latest_channels(channels)
        if given["azimuth_deg"] is not None:
            installing.turn(channels, given["azimuth_deg"])
        placed = []
        for one in channels:
            own = {"latitude": float(one.latitude), "longitude": float(one.longitude)}
            own["elevation_m"] = ground_m(self.station, one) if is_filed else 0
            at = {n: own[n] if given[n] is None else position[n] for n in _POSITION}
            burial_m = float(one.depth) if given["burial_m"] is None else given["burial_m"]
            times = given["start"], given.get("end")
            if is_filed and not (given["start"] or self.old):
                times = utc(one.start_date), utc(one.end_date)
            Placing(
                at["latitude"], at["longitude"], at["elevation_m"], burial_m, None, *times
            ).apply(one)
            placed.append((one, at["elevation_m"]))
        return placed


def _as_it_is(site: Site, sensor: Sensor | None) -> dict[str, Any]:
    epochs = sensor.latest_epochs if sensor else []
    place = epochs[0] if epochs else site
    initial = {name: getattr(place, name) for name in (*_POSITION, "burial_m")}
    initial |= {"code": site.code, "name": site.name, "has_gps": site.has_gps}
    if not sensor:
        initial["channels"] = ""
    else:
        codes = " ".join(channel.code for channel in sensor.channels.all())
        initial |= {"channels": codes, "location": sensor.location_code}
    if epochs:
        first = next((e for e in epochs if TURNS.get(e.channel.orientation) == 0), None)
        initial |= {"start": epochs[0].start, "end": epochs[0].end, "sensor": KEPT}
        initial["azimuth_deg"] = first and first.azimuth_deg
    return initial
