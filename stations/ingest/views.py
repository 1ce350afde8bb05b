"""The routes that agents call."""

import hashlib
from functools import cache
from importlib.resources import files

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import require_safe

from rsn.accounts.tokens import presented_token
from rsn_agent import protocol
from rsn_agent.wheel import build
from stations.ingest import enrolment
from stations.ingest.admission import admission, storing, wait_s
from stations.ingest.parsing import ForeignDataError
from stations.ingest.receiving import receive
from stations.models import SiteToken


@csrf_exempt
def upload(request: HttpRequest) -> JsonResponse:
    if request.method != "POST":
        return _refusal(405, "Uploads are POSTed.", Allow="POST")
    with admission() as is_admitted:
        if is_admitted:
            return _take(request)
    detail = "The server is busy. Keep the data, and send it again."
    return _refusal(429, detail, **{"Retry-After": str(wait_s())})


def _take(request: HttpRequest) -> JsonResponse:
    token = SiteToken.use(presented_token(request) or "")
    if token is None:
        detail = (
            "This token is no site's, or was revoked. Enrol the agent again from its site's page."
        )
        return _refusal(401, detail, **{"WWW-Authenticate": "Bearer"})
    if request.content_type != protocol.CONTENT_TYPE:
        return _refusal(415, f"The Content-Type must be {protocol.CONTENT_TYPE}.")
    length = request.headers.get("Content-Length", "")
    if not length.isdecimal():
        return _refusal(411, "An upload needs a Content-Length, and cannot be chunked.")
    if int(length) > protocol.MAX_UPLOAD_BYTES:
        return _refusal(413, f"An upload can be at most {protocol.MAX_UPLOAD_BYTES} bytes.")
    body = request.read()  # Before its turn, which a slow modem must not hold
    try:
        with storing:
            reply = receive(token.site, protocol.unpack_upload(body), int(length))
    except protocol.ProtocolError as error:
        return _refusal(400, str(error))
    except ForeignDataError as error:
        return _refusal(403, str(error))
    return JsonResponse(protocol.pack_reply(reply))


@csrf_exempt
def enrol(request: HttpRequest) -> JsonResponse:
    if request.method != "POST":
        return _refusal(405, "A code is POSTed.", Allow="POST")
    if enrolled := enrolment.redeem(presented_token(request) or ""):
        return JsonResponse({"site": enrolled[0].code, "token": enrolled[1]})
    detail = (
        f"This code is wrong, has been used, or is over {enrolment.CODE_LIFE.days} days old. "
        "A manager can make another on the site's page."
    )
    return _refusal(401, detail, **{"WWW-Authenticate": "Bearer"})


@require_safe
def installer(request: HttpRequest) -> HttpResponse:
    script = files("rsn_agent").joinpath("installer.py").read_bytes()
    return HttpResponse(script, "text/plain; charset=utf-8")


@require_safe
def wheel_name(request: HttpRequest) -> JsonResponse:
    name, data = _wheel()
    return JsonResponse({"name": name, "sha256": hashlib.sha256(data).hexdigest()})


@require_safe
def wheel(request: HttpRequest, name: str) -> HttpResponse:
    if name != _wheel()[0]:
        return _refusal(404, f"This server's agent is {_wheel()[0]}.")
    return HttpResponse(_wheel()[1], "application/zip")


@cache
def _wheel() -> tuple[str, bytes]:
    return build()


def _refusal(status: int, detail: str, **headers: str) -> JsonResponse:
    return JsonResponse({"detail": detail}, status=status, headers=headers)
