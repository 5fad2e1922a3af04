"""For monitors, and for the administrator."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import DatabaseError, connection, transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from castaff import __version__
from castaff.accounts.models import Role
from castaff.audit import trail
from castaff.jobs import health, queue
from castaff.jobs.models import Job, JobState
from castaff.mail import outbox
from castaff.web.request import Request


@login_not_required
@never_cache
@require_safe
def alive(request: HttpRequest) -> HttpResponse:
    return JsonResponse({"alive": True})


@login_not_required
@never_cache
@require_safe
def ready(request: HttpRequest) -> HttpResponse:
    """Only the database decides. Without the broker the pages work, and jobs wait in their rows."""
    try:
        Job.objects.exists()
    except DatabaseError:
        return JsonResponse({"database": False}, status=503)
    return JsonResponse({"database": True, "broker": health.broker_answers()})


@require_safe
def status(request: Request) -> HttpResponse:
    context = {
        "health": health.health(),
        "version": __version__,
        "database": connection.display_name,
        "embedded": not settings.REDIS_URL,
    }
    return render(request, "desk/status.html", context)


@require_POST
@transaction.atomic
def settle_job(request: Request, pk: int) -> HttpResponse:
    request.user.require(Role.ADMINISTRATOR)
    job = get_object_or_404(Job, pk=pk, state=JobState.FAILED)
    if "dismiss" in request.POST and job.kind == outbox.SEND:
        queue.dismiss_failures(job.kind, job.subject_id)
        summary = f"Dismissed {job}"
    else:
        queue.enqueue(job.kind, job.subject_id, user=job.requested_by or request.user)
        summary = f"Retried {job}"
    trail.record(actor=request.user, action="settled", subject=job, summary=summary)
    messages.success(request, f"{summary}.")
    return redirect("status")
