"""Judging a site's records again, after its limits have changed."""

from processing.vibration.models import Limit
from processing.vibration.tasks import REJUDGE
from processing.vibration.versions import revising
from rsn.ledger.claims import Claim
from stations.models import Network

_IN_A_TURN = 100


def owe_rejudging(limit: Limit) -> None:
    REJUDGE.owe(f"{limit.network_id}:{limit.site_id}:0", limit.network.slug)


def rejudge_some(claim: Claim) -> None:
    network_id, site_id, after = map(int, claim.key.split(":"))
    network = Network.objects.get(pk=network_id)
    rows = network.records.filter(site=site_id, pk__gt=after).standing().order_by("pk")
    records = list(rows[:_IN_A_TURN])
    with claim.finishing():
        with revising(network, "The site's limits were changed.", is_silent=True) as revise:
            for record in records:
                revise(record, {})
        if len(records) == _IN_A_TURN:
            REJUDGE.owe(f"{network_id}:{site_id}:{records[-1].pk}", network.slug)
