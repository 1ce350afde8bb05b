"""What the API says of itself: its index, and what OpenAPI cannot read from each route."""

from typing import Any

from django.http import HttpRequest, JsonResponse
from django.urls import reverse
from django.views.decorators.http import require_safe
from drf_spectacular.generators import EndpointEnumerator

from rsn.api import Paging

_REFUSALS = (
    "400: bad input. 401: no token. 403: not your right. 404: it does not exist, or you may not "
    "see it. 409: it conflicts with something else."
)


def describe_conventions(result: dict[str, Any], **others: Any) -> dict[str, Any]:
    """Add to the OpenAPI description what every route has in common."""
    parts = {
        "detail": {"type": "string", "description": "A sentence that names the cause."},
        "fields": {"description": "The faults of each field, when particular ones are at fault."},
    }
    refusal = {"type": "object", "properties": parts, "required": ["detail"]}
    result["components"]["schemas"]["Refusal"] = refusal
    content = {"application/json": {"schema": {"$ref": "#/components/schemas/Refusal"}}}
    for operation in (one for route in result["paths"].values() for one in route.values()):
        operation["responses"]["4XX"] = {"description": _REFUSALS, "content": content}
        for parameter in operation.get("parameters", ()):
            if parameter["name"] in ("page", "page_size"):
                parameter["schema"]["minimum"] = 1
            if parameter["name"] == "page_size":
                parameter["schema"]["maximum"] = Paging.largest_page
    return result


@require_safe
def index(request: HttpRequest) -> JsonResponse:
    links = {"docs": reverse("api-docs"), "schema": reverse("schema")}
    routes: dict[str, list[str]] = {}
    for path, _, method, _ in EndpointEnumerator().get_api_endpoints():
        if path.startswith(reverse("api")) and path not in links.values():
            routes.setdefault(path.replace("{pk}", "{id}"), []).append(method)
    whole = {name: request.build_absolute_uri(path) for name, path in links.items()}
    return JsonResponse({**whole, "routes": dict(sorted(routes.items()))})
