"""The administrator's view of the server."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from rsn.ledger.models import Work
from rsn.ledger.standing import failing, owed_by_job
from rsn.operations.standing import standing
from stations.access import may_operate


@login_required
def page(request: HttpRequest) -> HttpResponse:
    _require_operator(request)
    context = {"owed": owed_by_job(), "failing": failing()[:200], "standing": standing()}
    return render(request, "rsn/operations.html", context)


@login_required
@require_POST
def retry(request: HttpRequest, pk: int) -> HttpResponse:
    _require_operator(request)
    if Work.objects.filter(pk=pk).retry():
        messages.success(request, "It will be tried again now.")
    return redirect("operations")


def _require_operator(request: HttpRequest) -> None:
    if not may_operate(request.user):
        raise PermissionDenied
