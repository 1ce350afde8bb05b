from rest_framework.views import APIView

from stations.access import Right, may
from stations.models import Network


def require(view: APIView, right: Right, network: Network) -> None:
    """Refuse with 401 if nobody is signed in, and else with 403."""
    if not may(view.request.user, right, network):
        view.permission_denied(view.request, f"Only this network's {right.value[0]}s can do that.")
