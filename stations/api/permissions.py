from rest_framework.views import APIView

from stations.access import PUBLIC, Right, may
from stations.models import Network


def require(view: APIView, right: Right, network: Network) -> None:
    """Refuse with 401 if nobody is signed in, and else with 403."""
    if not may(view.request.user, right, network):
        least = next(one for one in right.value if one != PUBLIC)
        view.permission_denied(view.request, f"Only this network's {least}s can do that.")
