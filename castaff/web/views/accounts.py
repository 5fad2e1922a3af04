"""Signing in."""

from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView, redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from castaff.accounts.models import Role, User

DEMO_ROLES = {
    Role.PREPARER: "Enters terms, calculates and submits",
    Role.APPROVER: "Reviews, then approves or sends back",
    Role.ADMINISTRATOR: "Keeps contract specs and settings",
    Role.VIEWER: "Reads everything, changes nothing",
}


class SignInView(LoginView):
    template_name = "accounts/sign_in.html"
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(roles=DEMO_ROLES.items(), **kwargs)


@login_not_required
def admin_sign_in(request: HttpRequest) -> HttpResponse:
    if request.user.is_authenticated and not request.user.is_staff:
        raise PermissionDenied("The admin console needs the administrator role.")
    return redirect_to_login(request.GET.get("next", "/admin/"))


@login_not_required
@require_POST
def demo_sign_in(request: HttpRequest) -> HttpResponse:
    role = request.POST.get("role", "")
    if not settings.DEMO or role not in DEMO_ROLES:
        raise Http404
    user = get_object_or_404(User, username=role, is_active=True)
    login(request, user, backend="django.contrib.auth.backends.ModelBackend")
    return redirect("desk")
