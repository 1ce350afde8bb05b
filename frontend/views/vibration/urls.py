from django.urls import path

from frontend.views.vibration import compliance, limits, records

urlpatterns = [
    path("", records.table, name="ground-motion"),
    path("compliance/", compliance.page, name="compliance"),
    path("search/", compliance.complaint, name="complaint"),
    path("site-law/", compliance.site_law, name="site-law"),
    path("limits/", limits.table, name="limits"),
    path("limits/edit/", limits.edit, name="limit"),
    path("regulators/", limits.regulators, name="regulators"),
    path("<slug:id>/", records.page, name="record"),
]
