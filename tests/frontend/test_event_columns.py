import json
import struct

from frontend.event_columns import pack
from processing.events.models import Origin
from tests.support.rated_events import add_catalogue


def test_the_explorer_is_told_which_depths_were_fixed(network):
    events, _ = add_catalogue(network, 3)
    for event, settings in zip(
        events, ({"fixed_depth_km": 0.0}, {"fixed_depth_km": None}, {}), strict=True
    ):
        Origin.objects.filter(event=event).update(settings=settings)
    found = []
    for event in events:
        packed = pack(network.events.filter(pk=event.pk))
        header = json.loads(packed[4:][: struct.unpack_from("<I", packed)[0]])
        found += [kind["fixed_depth"] for kind in header["kinds"]]
    assert found == [True, False, False]
