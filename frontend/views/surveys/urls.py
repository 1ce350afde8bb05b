from django.urls import URLPattern

# Under /networks/SLUG/
urlpatterns: list[URLPattern] = []
