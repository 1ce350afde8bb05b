from django.urls import path
from rest_framework.routers import SimpleRouter

from stations.api.nested import UNDER_NETWORK
from stations.people.api import account, network

router = SimpleRouter()
router.register("account/tokens", account.TokenViewSet, basename="tokens")
router.register(f"{UNDER_NETWORK}/members", network.MemberViewSet, basename="members")
router.register(f"{UNDER_NETWORK}/invitations", network.InvitationViewSet, basename="invitations")
router.register(f"{UNDER_NETWORK}/audit", network.AuditViewSet, basename="audit")
router.register(UNDER_NETWORK, network.SetupViewSet, basename="networks")
urlpatterns = [
    path("account/", account.AccountView.as_view(), name="account-detail"),
    path("account/networks/", account.NewNetworkView.as_view(), name="account-networks"),
    path("account/password/", account.PasswordView.as_view(), name="account-password"),
    path("account/reset/", account.ResetRequestView.as_view(), name="account-reset"),
    path("account/reset/confirm/", account.ResetView.as_view(), name="account-reset-confirm"),
    path("account/invitation/", account.AcceptanceView.as_view(), name="account-invitation"),
    *router.urls,
]
