from tests.support.people import client_of, member


def test_a_regulator_gets_the_chosen_sites_and_no_others(network, site, event):
    regulator = client_of(member(network, "regulator", [site]))
    rows = regulator.get("/api/v1/ground-motion/").json()["results"]
    assert [row["site"] for row in rows] == ["XX.SCH"]
    assert [row["code"] for row in regulator.get("/api/v1/sites/").json()["results"]] == ["XX.SCH"]
    assert regulator.get("/api/v1/events/").json()["count"] == 0
    page = regulator.get("/", follow=True).text
    assert "XX.SCH" in page
    assert "XX.RDG" not in page
