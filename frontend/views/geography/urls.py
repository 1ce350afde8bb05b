from django.urls import path

from frontend.views.geography import setting

# Under /networks/SLUG/
urlpatterns = [
    path("setup/geography/", setting.page, name="geography"),
    path("setup/geography/plans/<int:pk>/", setting.plan, name="change-plan"),
]
