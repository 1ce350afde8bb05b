"""A backup of a busy SQLite server, restored into the database under test."""

from benchmarks.load_sites import Fleet, make_sites
from demo.networks import station_table
from tests.support.installation import Installation, wait_until

CATALOGUE = (
    "SELECT e.public_id, o.latitude, o.depth_km FROM events_event e "
    "JOIN events_origin o ON o.event_id = e.id ORDER BY o.id"
)
RECORDS = "SELECT public_id, site_id, first_ns FROM vibration_record ORDER BY id"
ROWS = "SELECT stream_id, start_ns, data FROM stations_record ORDER BY id"


def test_a_backup_taken_under_load_moves_a_server_to_another_database(
    tmp_path, installation, monkeypatch
):
    monkeypatch.delenv("DATABASE_URL", raising=False)
    monkeypatch.delenv("CELERY_BROKER_URL", raising=False)
    sites, backup = make_sites(5, 3600), tmp_path / "rsn.zip"
    (tmp_path / "sites.csv").write_text(station_table([one.described for one in sites]))
    with Installation(tmp_path / "old") as old:
        old.run("import", "stations", tmp_path / "sites.csv", "--network", "mine")
        tokens = old.run("shell", "-v0", "-c", TOKENS).split()
        _, url = old.serve()
        for site, token in zip(sites, tokens, strict=True):
            site.token = token
        fleet = Fleet(sites, [int(url.rpartition(":")[2])])
        fleet.start(300, backlog_s=100)
        old.callback(fleet.stop)
        wait_until(lambda: old.query(RECORDS), "an event has its ground motion")
        before = [old.query(one) for one in (CATALOGUE, RECORDS, ROWS)]
        acknowledged_s = [one.sent_s for one in sites]
        old.run("backup", backup)
        wait_until(lambda: sites[0].sent_s > acknowledged_s[0], "more has come")
        after = [old.query(one) for one in (CATALOGUE, RECORDS, ROWS)]
    assert "Restored" in installation.run("restore", backup)
    for sql, least, most in zip((CATALOGUE, RECORDS, ROWS), before, after, strict=True):
        restored = installation.query(sql)
        assert len(restored) >= len(least) > 0
        assert restored == most[: len(restored)]
    assert "already holds data" in installation.refusal("restore", backup)
    assert (installation.home / "secret-key").read_text() == (old.home / "secret-key").read_text()


TOKENS = """
from stations.models import Site, SiteToken
print(*(SiteToken.issue(site=site) for site in Site.objects.all()))
"""
