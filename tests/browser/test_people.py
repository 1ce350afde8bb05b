from playwright.sync_api import expect

from tests.support.people import PASSWORD, member

NAME = "<i>Deep</i> & Co"
UNLABELLED = """[...document.querySelectorAll("input:not([type=hidden]), select, textarea")]
    .filter((one) => !one.labels.length).map((one) => one.name)"""


def test_a_manager_founds_a_network_and_a_colleague_joins(
    visit, new_page, live_server, network, tmp_path
):
    def look(page, name):
        for width in (1440, 390):
            page.set_viewport_size({"width": width, "height": 800})
            page.screenshot(path=tmp_path / f"{name}-{width}.png", full_page=True)
            assert page.evaluate("document.documentElement.scrollWidth") <= width, name
        assert page.evaluate(UNLABELLED) == []
        expect(page.locator("main i")).to_have_count(0)

    page = visit("/account/", member(network, "manager"))
    page.get_by_label("What the token is for").fill(NAME)
    page.get_by_role("button", name="Make a token").click()
    expect(page.locator("#secret")).to_contain_text("rsn_user_")
    look(page, "account")
    page.get_by_role("link", name="New network").click()
    page.get_by_label("Name").fill(NAME)
    page.get_by_label("Time zone").select_option("Africa/Johannesburg")
    look(page, "new")
    page.get_by_role("button", name="Make the network").click()
    expect(page.get_by_role("heading", level=1)).to_have_text(f"Setting up {NAME}")
    look(page, "checklist")
    page.get_by_role("link", name="Invite members").click()
    expect(page.get_by_label("E-mail address")).to_be_visible()

    page.goto("/networks/district/setup/network/")
    page.get_by_label("Name").fill(NAME)
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_contain_text("private")
    look(page, "network")
    page.goto("/networks/district/setup/members/")
    page.get_by_label("E-mail address").fill("inspector.of.mines@resources.example.org")
    expect(page.get_by_label("XX.SCH")).to_be_hidden()
    page.get_by_label("Role").select_option("regulator")
    page.get_by_label("XX.SCH").check()
    page.get_by_role("button", name="Invite").click()
    link = page.locator("#link").inner_text()
    look(page, "members")

    guest = new_page(live_server.url)
    guest.goto(link)
    look(guest, "invitation")
    guest.get_by_label("New password").fill(PASSWORD)
    guest.get_by_label("The same again").fill(PASSWORD)
    guest.get_by_role("button", name="Make my account").click()
    expect(guest.locator("main")).to_contain_text(f"Regulator in {NAME}, at XX.SCH")

    page.goto("/networks/district/setup/members/")
    page.get_by_role("link", name="Change inspector").click()
    expect(page.get_by_label("XX.SCH")).to_be_checked()
    look(page, "member")
    page.goto("/networks/district/my-alerts/")
    page.get_by_label("Events from magnitude").fill("1.5")
    page.get_by_label("Digest").select_option("week")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("status")).to_contain_text("Saved")
    look(page, "alerts")
    page.goto("/networks/district/setup/audit/")
    expect(page.locator("#audit tbody tr")).to_have_count(4)
    look(page, "audit")
