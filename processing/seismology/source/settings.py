"""What a spectrum cannot tell: the rock at the source, and the mean radiation."""

from dataclasses import dataclass

from processing.seismology.velocity_model import SPEED_LIMITS_KM_S, Layer, LayeredModel, Phase

# Each setting's name in a sentence, and its limits, which catch the usual wrong units.
LIMITS = {
    "density_kg_m3": ("density in kg/m³", 800.0, 8000.0),
    "vp_km_s": ("P speed in km/s", *SPEED_LIMITS_KM_S),
    "vs_km_s": ("S speed in km/s", *SPEED_LIMITS_KM_S),
    "radiation_p": ("P radiation factor", 0.05, 1.0),
    "radiation_s": ("S radiation factor", 0.05, 1.0),
    "free_surface": ("free-surface factor", 0.5, 10.0),
    "min_snr": ("least signal-to-noise ratio", 1.5, 100.0),
    "low_hz": ("lowest frequency in Hz", 0.01, 100_000.0),
    "high_hz": ("highest frequency in Hz", 0.01, 100_000.0),
}


@dataclass(frozen=True)
class SourceSettings:
    """A speed that is None is the velocity model's at the source.

    A `free_surface` factor applies to every sensor. None lets it follow each one's burial.
    """

    density_kg_m3: float = 2700.0
    vp_km_s: float | None = None
    vs_km_s: float | None = None
    # A double couple's root mean square over all directions: √(4/15) and √(2/5)
    radiation_p: float = 0.52
    radiation_s: float = 0.63
    free_surface: float | None = None
    # Noise is then a ninth of the power, and can be taken off without doubt.
    min_snr: float = 3.0
    low_hz: float | None = None
    high_hz: float | None = None

    def __post_init__(self) -> None:
        for name, (words, least, most) in LIMITS.items():
            value = getattr(self, name)
            if value is not None and not least <= value <= most:
                raise ValueError(f"The {words} must be from {least:g} to {most:g}, not {value:g}.")
        if self.vp_km_s and self.vs_km_s and self.vs_km_s >= self.vp_km_s:
            raise ValueError("The S speed must be less than the P speed.")
        if self.low_hz and self.high_hz and self.high_hz < 4 * self.low_hz:
            raise ValueError("The highest frequency must be at least four times the lowest.")


@dataclass(frozen=True)
class Medium:
    """At the source."""

    density_kg_m3: float
    speed_m_s: dict[Phase, float]
    radiation: dict[Phase, float]

    @property
    def rigidity_pa(self) -> float:
        return self.density_kg_m3 * self.speed_m_s["S"] ** 2


def layer_at(model: LayeredModel, depth_km: float) -> Layer:
    above = (layer for layer in reversed(model.layers) if layer.top_depth_km <= depth_km)
    return next(above, model.layers[0])


def medium_at(model: LayeredModel, depth_km: float, settings: SourceSettings) -> Medium:
    """Where only one speed is set, the other keeps the model's ratio to it."""
    layer = layer_at(model, depth_km)
    ratio = layer.vp_km_s / layer.vs_km_s
    vs_km_s = settings.vs_km_s or (settings.vp_km_s or layer.vp_km_s) / ratio
    vp_km_s = settings.vp_km_s or vs_km_s * ratio
    return Medium(
        settings.density_kg_m3,
        {"P": 1000 * vp_km_s, "S": 1000 * vs_km_s},
        {"P": settings.radiation_p, "S": settings.radiation_s},
    )
