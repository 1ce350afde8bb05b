"""Setting the simulated district up on a server, as its manager would."""

import csv
import io
from collections.abc import Sequence
from datetime import timedelta

from demo import district
from processing.events.blast_log import log_blasts
from processing.events.models import Amplitude, Blast, Event, Zone
from processing.events.reviewing import Reviewer, judge
from processing.events.velocity_models import add_model
from processing.seismology.velocity_model import Layer, LayeredModel
from processing.vibration.presets import PRESETS
from rsn.accounts.models import User
from rsn.clock import SECOND_NS, from_ns, to_ns
from rsn.tables import TableOptions
from stations.members import give_role
from stations.metadata.merging import merge_sites
from stations.metadata.table import read_station_table
from stations.models import Network, Role
from stations.networks import ensure_network


def station_table(sites: Sequence[district.SimulatedSite] = district.SITES) -> str:
    text = io.StringIO()
    table = csv.writer(text)
    text.write("station,name,latitude,longitude,elevation_m,channels,sample_rate_hz,")
    text.write("natural_frequency_hz,damping,counts_per_m_s\r\n")
    for site in sites:
        place = site.place
        position = round(place.latitude, 6), round(place.longitude, 6), -1000 * place.depth_km
        sensor = district.NATURAL_HZ, district.DAMPING, district.COUNTS_PER_M_S
        table.writerow([site.code, site.name, *position, site.sensor_code, site.rate_hz, *sensor])
    return text.getvalue()


def create_district() -> Network:
    network = ensure_network("district", "Example mining district", "Australia/Perth")
    network.is_simulated = True
    network.description = (
        "Simulated: two invented mines, North Lode and Southern Deeps, and the town between them. "
        "None of these tremors and blasts happened."
    )
    network.save()
    merge_sites(network, read_station_table(station_table().encode(), "district", TableOptions()))
    rock = LayeredModel((Layer(0, district.VP_KM_S, district.VS_KM_S),))
    add_model(network, rock, "Uniform greenstone")
    return network


def draw_zones(network: Network) -> None:
    for name, middle in zip(("North Lode", "Southern Deeps"), district.MINES, strict=True):
        # Along the lode's strike, and across it
        steps_km = [
            (0.6 * a + c, -0.8 * a) for a, c in ((-1, -0.4), (-1, 0.4), (1, 0.4), (1, -0.4))
        ]
        outline = _outline(middle, steps_km)
        network.zones.create(name=name, outline=outline, top_m=district.GROUND_M, bottom_m=-1600)
    steps_km = [(-1.4, -1.3), (-1.3, 0.5), (0.6, 1.3), (1.3, 0.6), (0.4, -1.1)]
    town = _outline(district.Place(-0.3, -0.1, 0), steps_km)
    network.zones.create(name="The town", kind=Zone.Kind.TOWN, outline=town)
    network.alert_rules.create(min_magnitude=1.5, skips_blasts=True)


def set_limits(network: Network) -> None:
    """The town's licence."""
    for site in network.sites.filter(name__startswith="Town"):
        for preset in ("anzec", "din-4150"):
            first_day = network.created_at.date() - timedelta(days=730)
            network.limits.create(site=site, first_day=first_day, **PRESETS[preset])


def _outline(middle: district.Place, steps_km: Sequence[tuple[float, float]]) -> list[list[float]]:
    places = [district.Place(middle.east_km + e, middle.north_km + n, 0) for e, n in steps_km]
    return [[round(place.latitude, 5), round(place.longitude, 5)] for place in places]


def log_past_blasts(network: Network, sources: Sequence[district.Source]) -> None:
    blasts = [
        Blast(
            name=f"Stope firing {number}",
            time=from_ns(round(source.time_s * SECOND_NS)),
            is_time_exact=True,
            latitude=round(source.place.latitude, 6),
            longitude=round(source.place.longitude, 6),
            elevation_m=round(-1000 * source.place.depth_km, 1),
            charge_kg=round(10 ** (0.9 + source.magnitude)),
        )
        for number, source in enumerate(reversed([s for s in sources if s.is_blast]), start=1)
    ]
    log_blasts(network, blasts, None)


def create_people(networks: Sequence[Network], password: str) -> dict[str, User]:
    """An account for each role, and an administrator. The regulator watches the town."""
    people: dict[str, User] = {}
    for name in (*Role.values, "admin"):
        user = User(email=f"{name}@example.org", is_admin=name == "admin")
        if people:
            user.password = people[Role.values[0]].password  # Hashing is slow by design.
        else:
            user.set_password(password)
        user.save()
        people[name] = user
    for network in networks:
        for role in (Role.VIEWER, Role.ANALYST, Role.MANAGER):
            give_role(people[role], network, role)
    town = list(networks[0].sites.filter(name__startswith="Town"))
    give_role(people[Role.REGULATOR], networks[0], Role.REGULATOR, town)
    return people


def review_the_past(
    network: Network, sources: Sequence[district.Source], analyst: User
) -> list[district.Source]:
    """Confirm and type those that are fully worked out, and return the rest."""
    provisional = Amplitude.objects.filter(is_current=True, standing=Amplitude.Standing.PROVISIONAL)
    unreviewed = network.events.catalogue().filter(state=Event.State.UNREVIEWED, review_count=0)
    waiting = list(sources)
    for event in unreviewed.exclude(amplitudes__in=provisional):
        for source in list(waiting):
            if abs(to_ns(event.time) / SECOND_NS - source.time_s) < 2:
                kind = Event.Type.BLAST if source.is_blast else Event.Type.MINING_INDUCED
                judge(event, Reviewer(analyst), state=Event.State.CONFIRMED, kind=kind)
                waiting.remove(source)
    return waiting
