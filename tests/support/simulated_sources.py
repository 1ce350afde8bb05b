"""Brune pulses through attenuating rock, with a known truth.

The pulse, its attenuation and the surface's reflections are built here from first principles, and
share no code with what they check.
"""

from dataclasses import dataclass

import numpy as np

from processing.seismology.source.sites import SiteRecord
from processing.seismology.velocity_model import Layer, LayeredModel
from tests.support.simulated_ground import (
    VP_KM_S,
    VS_KM_S,
    at_s,
    distance_km,
    place,
    recording_of,
    through_geophone,
)

ROCK = LayeredModel((Layer(0, VP_KM_S, VS_KM_S),))
DENSITY = 2700.0
SPEEDS = {"P": 1000 * VP_KM_S, "S": 1000 * VS_KM_S}
RADIATION = {"P": 0.52, "S": 0.63}


@dataclass(frozen=True)
class Tremor:
    moment_n_m: float = 1e10
    corner_hz: float = 40.0
    depth_km: float = 2.0
    time_s: float = 3.0
    p_over_s_corner: float = 1.4

    @property
    def position(self):
        return place(0, 0, self.depth_km)

    def corner_of(self, phase):
        return self.corner_hz * (self.p_over_s_corner if phase == "P" else 1)


def _attenuation(hz, t_star_s):
    """Causal, as rock is: the least phase that goes with exp(−π t* f)."""
    cepstrum = np.fft.irfft(-np.pi * t_star_s * hz)
    half = len(cepstrum) // 2
    cepstrum[1:half] *= 2
    cepstrum[half + 1 :] = 0
    return np.exp(np.fft.rfft(cepstrum))


def _reflected(wave, sine, burial_m, hz):
    """Radial, transverse and upward motion under a surface that no traction acts on."""
    vp, vs = SPEEDS["P"], SPEEDS["S"]
    p = sine / (vp if wave == "P" else vs)
    qp, qs = np.emath.sqrt(vp**-2 - p**2).conjugate(), np.sqrt(vs**-2 - p**2)
    if wave == "SH":
        return np.outer([0, 1, 0], 1 + np.exp(-4j * np.pi * hz * qs * burial_m))

    def traction(q, motion):
        swell = (vp**2 - 2 * vs**2) * (p * motion[0] + q * motion[1])
        return [q * motion[0] + p * motion[1], swell + 2 * vs**2 * q * motion[1]]

    rising = (qp, vp * np.array([p, qp])) if wave == "P" else (qs, vs * np.array([qs, -p]))
    sinking = [(-qp, vp * np.array([p, -qp])), (-qs, vs * np.array([-qs, -p]))]
    sizes = np.linalg.solve(np.transpose([traction(*one) for one in sinking]), traction(*rising))
    radial, up = sum(
        size * np.outer(motion, np.exp(2j * np.pi * hz * (q - rising[0]) * burial_m))
        for size, (q, motion) in zip([1, *-sizes], [rising, *sinking], strict=True)
    )
    return np.array([radial, 0 * hz, up])


def _motions(tremor, sensor, phase, hz, sh_angle, reflects):
    """Up, north and east, for a wave of size 1."""
    source = tremor.position
    north, east = sensor.latitude - source.latitude, sensor.longitude - source.longitude
    azimuth = np.arctan2(east * 96.486, north * 110.852)
    cosine = (source.depth_km - sensor.depth_km) / distance_km(source, sensor)
    sine = np.sqrt(1 - cosine**2)
    shares = {"P": 1} if phase == "P" else {"SH": np.cos(sh_angle), "SV": np.sin(sh_angle)}
    free = {"P": [sine, 0, cosine], "SH": [0, 1, 0], "SV": [cosine, 0, -sine]}
    radial, across, up = sum(
        share
        * (
            _reflected(wave, sine, 1000 * sensor.depth_km, hz)
            if reflects
            else np.outer(free[wave], np.ones(len(hz)))
        )
        for wave, share in shares.items()
    )
    c, s = np.cos(azimuth), np.sin(azimuth)
    return np.array([up, radial * c - across * s, radial * s + across * c])


def record_of(
    tremor,
    sensor,
    t_star_s,
    rng,
    *,
    rate_hz=2000,
    snr=100.0,
    snr_of="S",
    site="S00",
    reflects=False,
    sh_angle=None,
    ripple=0.0,
):
    """The ground is at sea level. `snr` is a phase's peak in the counts over the noise's rms.

    `t_star_s` is one value or one for each phase. `ripple` is the scatter in the logarithm of a
    site's response, which changes about every third of an octave.
    """
    distance_m = 1000 * distance_km(tremor.position, sensor)
    arrivals_s = {phase: tremor.time_s + distance_m / speed for phase, speed in SPEEDS.items()}
    count = 256 * int(
        (3 * arrivals_s["S"] - 2 * tremor.time_s + 12 / tremor.corner_hz + 0.6) * rate_hz / 256 + 1
    )
    hz = np.fft.rfftfreq(count, 1 / rate_hz)
    sh_angle = rng.uniform(0, 2 * np.pi) if sh_angle is None else sh_angle
    velocity = np.zeros((3, len(hz)), complex)
    for phase, speed in SPEEDS.items():
        plateau = (
            tremor.moment_n_m * RADIATION[phase] / (4 * np.pi * DENSITY * speed**3 * distance_m)
        )
        pulse = plateau / (1 + 1j * hz / tremor.corner_of(phase)) ** 2
        pulse *= _attenuation(hz, t_star_s[phase] if isinstance(t_star_s, dict) else t_star_s)
        pulse *= 2j * np.pi * hz * np.exp(-2j * np.pi * hz * arrivals_s[phase])
        velocity += pulse * _motions(tremor, sensor, phase, hz, sh_angle, reflects)
    knots_hz = np.geomspace(0.5, 8192, 43)
    velocity *= np.exp(np.interp(hz, knots_hz, rng.normal(0, ripple, 43)))
    anti_alias = np.sin(np.pi / 2 * np.interp(hz / rate_hz, [0.41, 0.5], [1, 0])) ** 2
    ground = np.fft.irfft(velocity * anti_alias) * rate_hz
    counts = np.array([through_geophone(row, rate_hz) for row in ground])
    until = count if snr_of == "S" else int((arrivals_s["P"] + arrivals_s["S"]) / 2 * rate_hz)
    counts += rng.normal(0, np.abs(counts[:, :until]).max() / snr, counts.shape) + 3000
    return SiteRecord(
        recording_of(counts, rate_hz, site, sensor),
        1000 * sensor.depth_km,
        {phase: at_s(seconds) for phase, seconds in arrivals_s.items()},
    )


def underground_sensors(count, nearest_km, furthest_km, rng, depth_km=2.0):
    """All round the source, and at about its depth."""
    sensors = {}
    for k, reach_km in enumerate(np.geomspace(nearest_km, furthest_km, count)):
        angle = 2.4 * k + rng.normal(0, 0.3)
        east_km, north_km = reach_km * np.cos(angle), reach_km * np.sin(angle)
        sensors[f"S{k:02}"] = place(east_km, north_km, depth_km + rng.normal(0, 0.1 * nearest_km))
    return sensors


def network_records(tremor, sensors, q, rng, site_terms_s=None, **options):
    """With one Q for both waves, as equation 2 has it."""
    records = []
    for site, sensor in sensors.items():
        distance_m = 1000 * distance_km(tremor.position, sensor)
        term_s = (site_terms_s or {}).get(site, 0)
        t_stars_s = {phase: term_s + distance_m / (speed * q) for phase, speed in SPEEDS.items()}
        records.append(record_of(tremor, sensor, t_stars_s, rng, site=site, **options))
    return records
