"""A study's settings in words."""

from processing.surveys.method_settings import (
    ArraySettings,
    PolarizationSettings,
    RatioSettings,
    Settings,
    band_text,
)


def settings_text(settings: Settings) -> list[str]:
    if isinstance(settings, PolarizationSettings):
        return [*map(band_text, settings.bands_hz), _disturbed(settings.keeps_disturbed)]
    own = _of_ratios(settings) if isinstance(settings, RatioSettings) else _of_array(settings)
    return [band_text(settings.band_hz), *filter(None, own)]


def _of_ratios(settings: RatioSettings) -> list[str]:
    words = [
        f"to {settings.reference}" if settings.reference else "H/V",
        f"b = {settings.bandwidth:g}",
    ]
    if settings.signal == "noise":
        noise = f"noise in windows of {settings.noise_window_s:g} s"
        return [*words, noise, _disturbed(settings.keeps_disturbed)]
    if settings.signal == "marks":
        return [*words, f"marked windows: {len(settings.marks)}"]
    least = _given("from magnitude {}", settings.min_magnitude)
    return [*words, "the catalogue’s S waves", least, _given("windows of {} s", settings.window_s)]


def _of_array(settings: ArraySettings) -> list[str]:
    return [
        "Capon’s method" if settings.method == "capon" else "the plain beam",
        _given("windows of {} s", settings.window_s),
        _given("up to {} s/km", settings.max_slowness_s_km),
        _given("dispersion in windows of {} s", settings.dispersion_window_s),
        f"{settings.averaged_windows} windows to a dispersion pick",
    ]


def _given(words: str, value: float | None) -> str:
    return "" if value is None else words.format(f"{value:g}")


def _disturbed(is_kept: bool) -> str:
    return f"disturbed stretches {'kept' if is_kept else 'dropped'}"
