from rsn.accounts.models import User
from rsn.ledger.models import Work
from tests.support.people import client_of, member


def test_only_an_administrator_sees_and_retries_stopped_work(network):
    admin = client_of(User.objects.create(email="admin@example.org", is_admin=True))
    manager = client_of(member(network, "manager"))
    work = Work.objects.create(job="x", error="<b>roof</b> fell", stopped_at="2025-01-01T00:00Z")
    assert manager.post(f"/operations/{work.pk}/retry/").status_code == 403
    assert "&lt;b&gt;roof" in admin.get("/operations/").text
    admin.post(f"/operations/{work.pk}/retry/")
    assert not Work.objects.stopped().exists()
