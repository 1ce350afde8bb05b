"""Putting a calibration in use, and giving it to the catalogue. No waveform is read."""

from django.db import transaction
from django.db.models import Prefetch

from processing.events.magnitudes import store_magnitude
from processing.events.models import Amplitude, Calibration, Event, NetworkSettings
from processing.events.richter.versions import behind, in_use, measured
from processing.events.tasks import RECALIBRATE, REWORK
from rsn.ledger.claims import Claim
from rsn.ledger.transactions import owing
from stations.models import Network

# Few, since uploads to SQLite wait for each transaction.
_IN_A_TRANSACTION = 25
_IN_A_TURN = 500
CURRENT_AMPLITUDES = Prefetch(
    "amplitudes", Amplitude.objects.filter(is_current=True).select_related("site")
)


@owing()
def apply(calibration: Calibration) -> None:
    """Applying an earlier version rolls back: its magnitudes are still there, and return."""
    network = calibration.network
    chosen = {"calibration_id": calibration.pk}
    NetworkSettings.objects.update_or_create(network=network, defaults=chosen)
    RECALIBRATE.owe(network.pk, network.slug)


@owing()
def set_band(network: Network, low_hz: float) -> int:
    """Unlike a calibration, this has every event measured again. Returns how many."""
    settings, _ = NetworkSettings.objects.get_or_create(network=network)
    if settings.magnitude_low_hz == low_hz:
        return 0
    settings.magnitude_low_hz = low_hz
    settings.save(update_fields=["magnitude_low_hz"])
    ids = list(measured(network).standing().values_list("pk", flat=True))
    for event_id in ids:
        REWORK.owe(event_id, network.slug)
    return len(ids)


def apply_some(claim: Claim) -> None:
    network = Network.objects.get(pk=claim.key)
    ids = list(behind(network).values_list("pk", flat=True)[:_IN_A_TURN])
    for first in range(0, len(ids), _IN_A_TRANSACTION):
        _apply_to(network, ids[first : first + _IN_A_TRANSACTION])
    with claim.finishing():
        if len(ids) == _IN_A_TURN:
            RECALIBRATE.owe(network.pk, network.slug)


@transaction.atomic
def _apply_to(network: Network, ids: list[int]) -> None:
    rows = Event.objects.select_for_update(no_key=True).filter(pk__in=ids).order_by("pk")
    events = list(rows.prefetch_related(CURRENT_AMPLITUDES, "preferred_origin"))
    calibration = in_use(network)
    for event in events:
        if origin := event.preferred_origin:
            amplitudes = list(event.amplitudes.all())
            event.preferred_magnitude = store_magnitude(
                event, origin, amplitudes, calibration, None
            )
            event.save(update_fields=["preferred_magnitude", "updated_at"])
