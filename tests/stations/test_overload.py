from concurrent.futures import ThreadPoolExecutor, as_completed
from itertools import islice

import requests

from rsn_agent import protocol
from stations.ingest.admission import MOST_IN_HAND, storing
from stations.models import SiteToken
from tests.support.uploads import noise, records, segment


def test_past_what_it_can_take_the_server_tells_agents_to_wait_and_pages_still_answer(
    live_server, site, analyst
):
    headers = {
        "Authorization": f"Bearer {SiteToken.issue(site=site)}",
        "Content-Type": protocol.CONTENT_TYPE,
    }

    def upload(number):
        part = protocol.Part(records(segment(number, noise(50))), protocol.AS_RECORDED)
        body = protocol.pack_upload(protocol.Upload("test", (part,)))
        return requests.post(live_server.url + protocol.UPLOAD_PATH, body, headers=headers)

    with ThreadPoolExecutor(MOST_IN_HAND + 3) as pool:
        with storing, storing:  # As if two uploads were taking for ever
            answers = as_completed([pool.submit(upload, n) for n in range(MOST_IN_HAND + 3)], 90)
            refused = [one.result() for one in islice(answers, 3)]
            assert analyst.get("/networks/district/").status_code == 200
        assert [one.result().status_code for one in answers] == [200] * MOST_IN_HAND
    assert all(one.status_code == 429 and int(one.headers["Retry-After"]) for one in refused)
    assert site.streams.get().records.count() == MOST_IN_HAND
