"""One site's windows and spectra, or the reason why a phase has none."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from processing.seismology.geometry import Position
from processing.seismology.recording import Recording
from processing.seismology.source import windows
from processing.seismology.source.rays import Ray, ray_to
from processing.seismology.source.settings import SourceSettings
from processing.seismology.source.spectra import Spectrum, spectrum_of
from processing.seismology.source.windows import UnusableError, Window, WindowName
from processing.seismology.velocity_model import LayeredModel, Phase

# The S window is lengthened to this many of its own periods, so that it sees below the corner.
_S_PERIODS = 6.0
# A P window of fewer cuts the pulse off, and S then begins before P is over.
_P_PERIODS = 1.5
_NEAREST_M = 1.0
LEFT_OUT = "An analyst left this site out."


@dataclass(frozen=True)
class SiteRecord:
    """`until_ns` is when another event arrives. `windows` are those that an analyst has set."""

    recording: Recording
    burial_m: float
    arrivals_ns: Mapping[Phase, int]
    until_ns: int | None = None
    windows: Mapping[WindowName, Window] = field(default_factory=dict)
    is_left_out: bool = False


@dataclass(frozen=True)
class Observed:
    """With a `refusal` it is not fitted, though it may have a spectrum to show."""

    site: str
    ray: Ray
    window: Window | None = None
    noise: Window | None = None
    spectrum: Spectrum | None = None
    refusal: str = ""


def observe(
    record: SiteRecord, source: Position, model: LayeredModel, settings: SourceSettings
) -> tuple[Observed, Observed]:
    """P and S."""
    recording = record.recording
    phases: tuple[Phase, Phase] = ("P", "S")
    p, s = (
        Observed(recording.site, ray_to(recording.position, record.burial_m, source, phase, model))
        for phase in phases
    )
    try:
        if recording.decimated:
            raise UnusableError("Its full-rate data has not come.")
        if s.ray.distance_m < _NEAREST_M:
            raise UnusableError("The sensor is at the source.")
        p_window = record.windows.get("P") or windows.p_window(record.arrivals_ns)
    except UnusableError as error:
        return replace(p, refusal=str(error)), replace(s, refusal=str(error))
    s = _s_wave(record, s, p_window, settings)
    noise = s.noise or _noise(record, p_window, p_window)
    p = _with_spectrum(record, replace(p, window=p_window, noise=noise), settings)
    if not p.refusal and (reason := _against_p(record, p_window, s)):
        p = replace(p, refusal=reason)
    if record.is_left_out:
        return replace(p, refusal=LEFT_OUT), replace(s, refusal=LEFT_OUT)
    return p, s


def _s_wave(
    record: SiteRecord, s: Observed, p_window: Window, settings: SourceSettings
) -> Observed:
    """The coda begins at twice the travel time of S. Only a long pulse needs more than that."""
    lasting_s, found = s.ray.travel_s, s
    while True:
        try:
            window = record.windows.get("S") or windows.s_window(
                record.recording, record.arrivals_ns, lasting_s, record.until_ns
            )
        except UnusableError as error:
            return found if found.window else replace(s, refusal=str(error))
        if found.window and window.end_ns <= found.window.end_ns:
            return found
        trial = replace(s, window=window, noise=_noise(record, p_window, window))
        trial = _with_spectrum(record, trial, settings)
        if trial.refusal or not trial.spectrum:
            return found if found.window else trial
        if window.length_s >= _S_PERIODS * trial.spectrum.period_s:
            return trial
        lasting_s, found = max(1.5 * window.length_s, _S_PERIODS * trial.spectrum.period_s), trial


def _noise(record: SiteRecord, p_window: Window, s_window: Window) -> Window:
    longest_s = max(p_window.length_s, s_window.length_s)
    end_ns = min(p_window.start_ns, s_window.start_ns, record.arrivals_ns["P"])
    return record.windows.get("noise") or windows.noise_window(record.recording, end_ns, longest_s)


def _with_spectrum(record: SiteRecord, one: Observed, settings: SourceSettings) -> Observed:
    assert one.window
    assert one.noise
    arrival_ns = record.arrivals_ns[one.ray.phase]
    try:
        if one.noise.end_ns > one.window.start_ns:
            raise UnusableError("The noise window does not end before this one starts.")
        spectrum = spectrum_of(
            record.recording, one.ray, arrival_ns, one.window, one.noise, settings
        )
    except UnusableError as error:
        return replace(one, refusal=str(error))
    if not one.window.start_ns <= arrival_ns < one.window.end_ns:
        note = "The window that an analyst set does not hold the arrival."
        spectrum = replace(spectrum, notes=(*spectrum.notes, note))
    noisy = f"Too noisy: too little of it stands {settings.min_snr:g} times above the noise."
    return replace(one, spectrum=spectrum, refusal="" if spectrum.band_hz else noisy)


def _against_p(record: SiteRecord, window: Window, s: Observed) -> str:
    if "P" in record.windows:
        return ""
    if record.until_ns is not None and record.until_ns < window.end_ns:
        return "Another event arrives within the window."
    if s.spectrum and window.length_s < _P_PERIODS * s.spectrum.period_s:
        return "The window is too short: S comes before the P pulse is over."
    return ""
