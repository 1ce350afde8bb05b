import signal

from demo import digitisers
from demo.district import SITES
from demo.networks import station_table
from rsn_agent.agent import Agent
from rsn_agent.settings import AgentSettings
from tests.support.installation import wait_until
from tests.support.pipeline import TREMOR

SOLVING = "SELECT count(*) FROM ledger_work WHERE job = 'events.solve' AND lease IS NOT NULL"
ORIGINS = "SELECT count(*) FROM events_origin"


def test_an_event_whose_worker_is_killed_is_finished_once(installation, tmp_path):
    query = installation.query
    (tmp_path / "sites.csv").write_text(station_table())
    installation.run("import", "stations", tmp_path / "sites.csv", "--network", "mine")
    _, url = installation.serve("--only", "web")
    installation.start("serve", "--only", "scheduler")
    digitisers.write_around(tmp_path, [TREMOR])
    for site in SITES[:5]:
        token = installation.run("token", "site", site.code).strip()
        with Agent(
            AgentSettings(url, token, tmp_path / site.code, tmp_path / site.station)
        ) as agent:
            agent.sync(final=True)

    worker = installation.start("serve", "--only", "live")
    wait_until(lambda: query(SOLVING) == [(1,)], "the worker is on the event", every_s=0.002)
    worker.send_signal(signal.SIGKILL)
    worker.wait()
    assert (query(SOLVING), query(ORIGINS)) == ([(1,)], [(0,)])

    installation.start("serve", "--only", "live")
    owed = "SELECT job FROM ledger_work WHERE queue = 'live' AND key <> ''"  # Not those that recur
    wait_until(lambda: not query(owed), "the event is finished")
    assert query("SELECT count(*), count(preferred_magnitude_id) FROM events_event") == [(1, 1)]
    assert query(ORIGINS) == query("SELECT count(*) FROM events_magnitude") == [(1,)]
