"""What a new network still lacks. Each step is judged from what the network holds."""

from dataclasses import dataclass

from django.urls import reverse

from stations.members import members_of
from stations.models import Network

# Latitude, longitude, depth and time are four unknowns.
ENOUGH_SITES = 4


@dataclass(frozen=True)
class Step:
    name: str
    title: str
    why: str
    path: str
    is_done: bool
    state: str


def checklist(network: Network) -> list[Step]:
    def path(route: str) -> str:
        return reverse(route, args=[network.slug])

    sites = list(network.sites.filter(is_retired=False))
    heard = sum(site.last_data_at is not None for site in sites)
    model, zones = network.velocity_models.first(), network.zones.count()
    rules = network.alert_rules.exclude(recipients=None).count()
    members, invited = members_of(network).count(), network.invitations.count()
    return [
        Step(
            "sites",
            "Add sites",
            f"Add a site for each digitiser. Locating takes {ENOUGH_SITES} or more, well spread.",
            path("add-site"),
            heard >= ENOUGH_SITES,
            f"{_some(len(sites), 'site')}, {heard} with data",
        ),
        Step(
            "velocity-model",
            "Enter a velocity model",
            "Every location rests on how fast waves cross your rock.",
            path("velocity"),
            model is not None,
            f"Version {model.version} is in use" if model else "None of its own",
        ),
        Step(
            "zones",
            "Draw zones",
            "Mines, pits and towns let alerts say where an event was, and help to tell blasts.",
            path("zones"),
            zones > 0,
            _some(zones, "zone"),
        ),
        Step(
            "alerts",
            "Say who is told of events",
            "Nobody hears of an event until a rule names them.",
            path("recipients"),
            rules > 0,
            f"{_some(rules, 'rule')} with a recipient",
        ),
        Step(
            "members",
            "Invite members",
            "Analysts review events, viewers read them, and regulators see chosen sites.",
            path("members"),
            members + invited > 1,
            f"{_some(members, 'member')}, {invited} invited",
        ),
    ]


def _some(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"
