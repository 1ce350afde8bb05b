from django.urls import include, path

from frontend.views import networks
from frontend.views.people import audit, invitation, members, reset, subscription

setup_pages = [
    path("checklist/", networks.steps, name="checklist"),
    path("network/", networks.settings, name="network-settings"),
    path("members/", members.table, name="members"),
    path("members/<int:pk>/", members.page, name="member"),
    path("invitations/<int:pk>/withdraw/", members.withdraw, name="withdraw-invitation"),
    path("audit/", audit.page, name="audit"),
]
# From the root. The audit log hides the part of an address that is named "secret".
urlpatterns = [
    path("networks/<slug:slug>/setup/", include(setup_pages)),
    path("networks/<slug:slug>/my-alerts/", subscription.page, name="my-alerts"),
    path("invitations/<str:secret>/", invitation.page, name="invitation"),
    path("reset/", reset.ask, name="reset"),
    path("reset/<str:secret>/", reset.choose, name="new-password"),
    path("digests/<str:secret>/stop/", subscription.stop, name="stop-digest"),
]
