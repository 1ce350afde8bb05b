"""From agents' uploads to records, verdicts, alerts and reports."""

import csv
import io
import re
import subprocess
import sys
import threading
import time
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np
import obspy
import pytest
from django.core import mail
from django.db import connection
from django.test import Client
from scipy.signal import resample_poly

from demo import simulator
from demo.district import SITES
from demo.networks import log_past_blasts
from processing.events.blast_log import log_blasts, remove_blast
from processing.events.models import Blast
from processing.vibration.measuring import measured
from processing.vibration.models import Feed, Record
from processing.vibration.tasks import MAIL
from processing.vibration.versions import revising
from rsn.clock import SECOND_NS, from_ns
from stations.archive.retention import held
from stations.requests import request_full_rate
from stations.spans import Span
from tests.support.papers import text_of
from tests.support.people import client_of, member, post
from tests.support.pipeline import NOON_S, TREMOR, do_owed_work
from tests.support.records import add_limit, add_record, record_values, shake_the_school

RECORDS, NETWORK = "/api/v1/ground-motion/", "/api/v1/networks/district/"
NOON = datetime.fromtimestamp(NOON_S, UTC)


def test_a_60_hz_vibration_at_one_site_alerts_at_once_and_ends_as_a_final_record(
    field, site, network
):
    add_limit(site, level_mm_s=5)
    at_s = int(time.time()) - 100
    shake_the_school(field, at_s, 7)
    field.sync(["XX.SCH"])
    do_owed_work()
    record = network.records.get()
    assert (record.standing, record.verdict) == ("provisional", "not-determined")
    assert record.ppv_vector_mm_s < 0.01
    field.settle(["XX.SCH"])
    record = network.records.get()
    assert (record.standing, record.verdict, record.event) == ("final", "exceeded", None)
    assert (record.ppv_vector_mm_s, record.frequency_hz) == pytest.approx((7, 60), rel=0.02)
    assert [one.reason for one in record.revisions.all()] == [
        "First recorded.",
        "Full-rate data came.",
    ]
    titles = [one.title.partition(" at ")[0] for one in network.alerts.order_by("pk")]
    assert titles == ["Provisional: vibration over a limit", "Vibration limit exceeded"]
    [kept] = held(site, record.time.date())[:1]
    assert kept.start_ns < at_s * SECOND_NS < kept.end_ns


def test_full_rate_data_that_comes_while_a_record_is_first_measured_makes_it_final(
    field, site, network, monkeypatch
):
    at_s = int(NOON_S)
    shake_the_school(field, at_s, 7)
    field.sync(["XX.SCH"])

    def overtaken(*given):
        values = measured(*given)
        if not site.requests.exists():
            request_full_rate(site, Span((at_s - 25) * SECOND_NS, (at_s + 25) * SECOND_NS))
            field.sync(["XX.SCH"])
        return values

    monkeypatch.setattr("processing.vibration.revising.measured", overtaken)
    do_owed_work()
    versions = network.records.get().revisions.all()
    assert [one.content["standing"] for one in versions] == ["provisional", "final"]


def test_a_blast_logged_later_takes_over_its_shaking_and_a_site_that_was_down_is_not_determined(
    field, site, network, analyst
):
    for one in network.sites.filter(code__in=["XX.SCH", "XX.HOS"]):
        add_limit(one, level_mm_s=5, kinds=["blast"])
    shake_the_school(field, int(NOON_S), 2, 240, 460)
    field.settle(["XX.SCH"])
    first = network.records.get()
    rough = Blast(
        name="=Cut 1",
        time=NOON + timedelta(minutes=2),
        latitude=-30.42,
        longitude=121.08,
        elevation_m=390,
    )
    log_blasts(network, [rough], None)
    field.settle(["XX.SCH"])
    found = {one["site"]: one for one in analyst.get(RECORDS).json()["results"]}
    assert len(found) == network.records.count() == 8
    ours, down = found["XX.SCH"], found["XX.HOS"]
    assert (ours["id"], ours["kind"], ours["verdict"]) == (first.public_id, "blast", "complied")
    assert ours["ppv_vector_mm_s"] == pytest.approx(2, rel=0.02)
    assert (down["standing"], down["verdict"]) == ("missing", "not-determined")

    day = "?first_day=2025-03-04&last_day=2025-03-04&site=XX.SCH"
    [period] = analyst.get(NETWORK + "compliance/" + day).json()
    assert (period["verdict"], period["monitored_percent"]) == (
        "not-determined",
        pytest.approx(0.8, abs=0.02),
    )
    assert len(analyst.get(NETWORK + "coverage/" + day).json()[0]["gaps"]) == 2
    site.limits.update(least_monitored_percent=0.5)
    do_owed_work("batch")
    assert analyst.get(NETWORK + "compliance/" + day).json()[0]["verdict"] == "complied"

    cursor = analyst.get(RECORDS + "changes/").json()["cursor"]
    remove_blast(network.blasts.get())
    do_owed_work()
    changes = analyst.get(RECORDS + "changes/", {"cursor": cursor}).json()["results"]
    assert sorted(one["change"] for one in changes) == ["revised"] + ["withdrawn"] * 7


def test_a_cursor_from_before_a_restore_is_refused_even_once_its_number_is_reached(site, analyst):
    def feed(cursor, **more):
        return analyst.get(RECORDS + "changes/", {"cursor": cursor, **more})

    noon = datetime(2025, 3, 4, 12, tzinfo=UTC)
    add_record(site, noon, 1)
    backed_up = feed("0").json()["cursor"]
    lost = add_record(site, noon + timedelta(hours=1), 2)
    ahead = feed(backed_up).json()["cursor"]
    assert f"{ahead},new" in feed(backed_up, format="csv").getvalue().decode()
    lost.delete()
    Feed.objects.update(count=1)
    assert "restored" in feed(ahead).json()["detail"]
    later = add_record(site, noon + timedelta(hours=2), 3)
    assert "restored" in feed(ahead).json()["detail"]
    assert [one["record"]["id"] for one in feed(backed_up).json()["results"]] == [later.public_id]
    assert feed("2").status_code == 400


def test_a_waveform_that_the_archive_has_lost_is_not_served_from_lesser_data(event, analyst):
    record = event.network.records.get(site__code="XX.SCH")
    url = f"{RECORDS}{record.public_id}/waveform/"
    assert (record.standing, analyst.get(url).status_code) == ("final", 200)
    for stream in record.site.streams.filter(is_continuous=False):
        stream.records.all().delete()
        stream.files.all().delete()
    for form in ("json", "csv", "mseed"):
        answer = analyst.get(url, {"format": form})
        assert (answer.status_code, "no longer has" in answer.text) == (404, True)


def test_an_events_records_are_true_and_follow_its_review(event, network, analyst):
    rows = analyst.get(RECORDS, {"event": event.public_id}).json()["results"]
    assert len(rows) == network.records.count() == 8
    for site in SITES:
        [row] = [one for one in rows if one["site"] == site.code]
        ground = simulator.ground_velocity_m_s(site, TREMOR)
        truth = 1000 * np.linalg.norm(resample_poly(ground, 8, 1, axis=1), axis=0).max()
        assert (row["standing"], row["ppv_vector_mm_s"]) == (
            "final",
            pytest.approx(truth, rel=0.05),
        )
    url = f"{RECORDS}{row['id']}/"
    velocity = np.array([one["velocity_mm_s"] for one in analyst.get(url + "waveform/").json()])
    assert np.linalg.norm(velocity, axis=0).max() == pytest.approx(row["ppv_vector_mm_s"], rel=1e-4)
    assert len(obspy.read(io.BytesIO(analyst.get(url + "waveform/?format=mseed").getvalue()))) == 3
    assert "<FDSNStationXML" in analyst.get(url + "responses/").json()[0]["stationxml"]

    log_past_blasts(network, [replace(TREMOR, is_blast=True)])
    do_owed_work()
    assert set(network.records.values_list("kind", "event")) == {("blast", event.pk)}
    assert network.records.count() == 8
    remove_blast(network.blasts.get())
    post(analyst, f"/api/v1/events/{event.public_id}/review/", state="rejected")
    do_owed_work()
    loud = {one["site"] for one in rows if one["ppv_vector_mm_s"] > 0.5}
    left = analyst.get(RECORDS).json()["results"]
    assert loud <= {one["site"] for one in left if one["event"] is None}
    assert len(left) < 8


def test_a_regulators_token_runs_the_documented_examples_and_its_use_is_seen(
    event, network, live_server, tmp_path
):
    manager = client_of(member(network, "manager"))
    made = post(manager, NETWORK + "regulator-tokens/", name="EPA", sites=["XX.SCH"]).json()
    docs = Path("docs/regulators.md").read_text()
    environment = {
        "RSN": live_server.url,
        "TOKEN": made["secret"],
        "PATH": "/usr/bin:/bin:/usr/local/bin",
    }

    def run(language, *program):
        [code] = re.findall(f"```{language}\n(.*?)```", docs, re.DOTALL)
        return subprocess.check_output([*program, code], env=environment, cwd=tmp_path, text=True)

    assert [row["site"] for row in csv.DictReader(io.StringIO(run("sh", "bash", "-ec")))] == [
        "XX.SCH"
    ]
    lines = run("python", sys.executable, "-c").splitlines()
    assert all("XX.SCH" in line for line in lines)
    assert (lines[0].split()[0], lines[-1].split()[3]) == ("new", "final")
    assert run("python", sys.executable, "-c") == ""
    assert manager.get(NETWORK + "regulator-tokens/").json()["results"][0]["used_at"]
    manager.delete(f"{NETWORK}regulator-tokens/{made['id']}/")
    assert (
        Client().get(RECORDS, headers={"Authorization": f"Bearer {made['secret']}"}).status_code
        == 401
    )


def test_reports_keep_text_as_text_and_are_mailed_once(event, site, network, settings):
    site.name = '<b>Szkoła</b> & "co"'
    site.save()
    add_limit(site, "din-4150", name="<i>Mine</i>", kinds=[])
    do_owed_work("batch")
    epoch = site.sensors.get().latest_epochs[0]
    site.sensors.get().calibrations.create(installed_at=epoch.start, calibrated_on=date(2024, 5, 6))
    regulator = client_of(member(network, "regulator", [site]))
    report = text_of(regulator.get(f"{RECORDS}{site.records.get().public_id}/report/").content)
    for words in (
        site.name,
        "<i>Mine</i>: complied",
        "2024-05-06",
        "Air overpressure is not measured",
    ):
        assert words in report
    assert "XX.RDG" not in report

    settings.EMAIL_HOST = "the tests' own outbox"
    order = network.monthly_reports.create(address="epa@example.org", next_month=date(2025, 3, 1))
    order.sites.add(site)
    for _ in range(2):
        MAIL.owe("", "")
        do_owed_work("batch")
    assert [one.subject[-7:] for one in mail.outbox] == ["2025-03", "2025-04"]
    march = text_of(mail.outbox[0].attachments[0].content)
    assert re.search(
        r"NOT DETERMINED\. Records that complied: 1\. Only 0(\.\d+)?% of the time", march
    )


def test_a_follower_of_the_feed_misses_nothing_while_several_write(
    transactional_db, site, network, analyst
):
    def write(seed):
        rng = np.random.default_rng(seed)
        for n in range(12):
            with revising(network) as revise:
                values = record_values(NOON + timedelta(hours=seed, minutes=n), 1)
                revise(revise(Record(network=network, site=site), values), {"ppv_vector_mm_s": 2})
                time.sleep(rng.uniform(0, 0.02))  # So that commits would overtake one another
        connection.close()

    writers = [threading.Thread(target=write, args=[seed]) for seed in range(4)]
    for writer in writers:
        writer.start()
    seen, page, is_busy = [], {"cursor": "0", "has_more": True}, True
    while is_busy or page["has_more"]:
        is_busy = any(writer.is_alive() for writer in writers)
        page = analyst.get(RECORDS + "changes/", {"cursor": page["cursor"], "page_size": 7}).json()
        seen += [(one["record"]["id"], one["record"]["version"]) for one in page["results"]]
    assert len(seen) == len(set(seen)) == 4 * 12 * 2


@pytest.mark.parametrize("by_site", [1, 10])
def test_a_regulators_pages_join_up_across_its_sites(network, monkeypatch, by_site):
    monkeypatch.setattr("processing.vibration.visibility.MOST_APART", by_site)
    *ours, other = network.sites.all()[:4]
    for n in range(16):
        add_record([*ours, other][n % 4], NOON + timedelta(minutes=n // 6), 1 + n)
    client, rows = client_of(member(network, "regulator", ours)), network.records
    expected = list(rows.exclude(site=other).values_list("public_id", flat=True))
    pages = [client.get(RECORDS + "?page_size=5").json()]
    rows.filter(public_id=pages[0]["results"][-1]["id"]).update(is_withdrawn=True)
    while pages[-1]["next"]:
        pages.append(client.get(pages[-1]["next"]).json())
    seen = [row["id"] for page in pages for row in page["results"]]
    assert seen == expected
    assert pages[0]["next"].partition("&")[0].endswith(f"_{expected[4]}")
    for few in (1, 100):
        monkeypatch.setattr("processing.vibration.api.records._FEW", few)
        large = client.get(RECORDS + "?min_ppv_vector_mm_s=14").json()["results"]
        assert [row["ppv_vector_mm_s"] for row in large] == [15, 14]
    assert "Follow `next`" in client.get(RECORDS + "?cursor=noon").json()["detail"]


def test_pages_of_records_join_up_and_a_spreadsheet_gets_text(site, analyst):
    for n in range(7):
        add_record(site, from_ns(n // 3 * SECOND_NS + 10**18), 1, cause="=1+1")
    page, seen = {"next": RECORDS + "?page_size=2"}, []
    while page["next"]:
        page = analyst.get(page["next"]).json()
        seen += [row["id"] for row in page["results"]]
    table = list(
        csv.DictReader(io.StringIO(analyst.get(RECORDS + "?format=csv").getvalue().decode()))
    )
    assert (
        seen
        == [row["id"] for row in table]
        == list(site.records.values_list("public_id", flat=True))
    )
    assert table[0]["cause"] == "'=1+1"
    alone = analyst.get(f"{RECORDS}{seen[3]}/?format=csv").getvalue().decode()
    assert list(csv.DictReader(io.StringIO(alone))) == [table[3]]
