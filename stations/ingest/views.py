"""The one route that agents call."""

from django.http import HttpRequest, JsonResponse
from django.views.decorators.csrf import csrf_exempt

from rsn.accounts.tokens import presented_token
from rsn_agent import protocol
from stations.ingest.parsing import ForeignDataError
from stations.ingest.receiving import receive
from stations.models import SiteToken


@csrf_exempt
def upload(request: HttpRequest) -> JsonResponse:
    if request.method != "POST":
        return _refusal(405, "Uploads are POSTed.", Allow="POST")
    token = SiteToken.use(presented_token(request) or "")
    if token is None:
        detail = "This token is no site's, or was revoked. `rsn token site NET.STA` makes one."
        return _refusal(401, detail, **{"WWW-Authenticate": "Bearer"})
    if request.content_type != protocol.CONTENT_TYPE:
        return _refusal(415, f"The Content-Type must be {protocol.CONTENT_TYPE}.")
    length = request.headers.get("Content-Length", "")
    if not length.isdecimal():
        return _refusal(411, "An upload needs a Content-Length, and cannot be chunked.")
    if int(length) > protocol.MAX_UPLOAD_BYTES:
        return _refusal(413, f"An upload can be at most {protocol.MAX_UPLOAD_BYTES} bytes.")
    try:
        reply = receive(token.site, protocol.unpack_upload(request.read()))
    except protocol.ProtocolError as error:
        return _refusal(400, str(error))
    except ForeignDataError as error:
        return _refusal(403, str(error))
    return JsonResponse(protocol.pack_reply(reply))


def _refusal(status: int, detail: str, **headers: str) -> JsonResponse:
    return JsonResponse({"detail": detail}, status=status, headers=headers)
