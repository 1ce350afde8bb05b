from django.urls import path

from frontend.views.exchange import importing

# Under /networks/SLUG/
urlpatterns = [
    path("import/", importing.page, name="import-events"),
    path("import/remove/", importing.remove, name="remove-import"),
]
