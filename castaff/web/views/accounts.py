"""Signing in."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import (
    LoginView,
    PasswordResetConfirmView,
    PasswordResetView,
    redirect_to_login,
)
from django.contrib.messages.views import SuccessMessageMixin
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse_lazy
from django.utils.decorators import method_decorator
from django.views import View
from django.views.decorators.http import require_POST
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView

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


@method_decorator(login_not_required, name="dispatch")
class _SingleSignOnView(View):
    """The library's views, which exist only while a provider is set."""

    library_view: type[View]

    def get(self, request: HttpRequest) -> HttpResponseBase:
        if not settings.OIDC_ISSUER:
            raise Http404
        return self.library_view.as_view()(request)


class _Callback(OIDCAuthenticationCallbackView):  # type: ignore[misc]
    def login_failure(self) -> HttpResponse:
        messages.error(
            self.request, "Single sign-on failed, or no active account has that address."
        )
        return redirect("sign_in")


class SingleSignOnStart(_SingleSignOnView):
    library_view = OIDCAuthenticationRequestView


class SingleSignOnReturn(_SingleSignOnView):
    library_view = _Callback


class ResetView(PasswordResetView):
    template_name = "accounts/form.html"
    email_template_name = "accounts/reset_email.txt"
    subject_template_name = "accounts/reset_subject.txt"
    success_url = reverse_lazy("sign_in")
    # The link is built from the setting, never from the request's Host header.
    extra_email_context = {"site_url": settings.SITE_URL}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        context = super().get_context_data(
            heading="Reset your password", button="Send me a link", **kwargs
        )
        if not settings.MAIL_IS_ON:
            context |= {
                "form": None,
                "text": "Mail is off, so ask an administrator to set a new one.",
            }
        return context

    def form_valid(self, form: Any) -> HttpResponse:
        messages.info(self.request, "If an account has that address, a link is on its way.")
        return super().form_valid(form)


class NewPasswordView(SuccessMessageMixin[Any], PasswordResetConfirmView):
    template_name = "accounts/form.html"
    success_url = reverse_lazy("sign_in")
    success_message = "Your password is set. Sign in with it."

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        text = "" if self.validlink else "This link has been used, or has expired."
        return super().get_context_data(
            heading="Choose a new password", button="Set the password", text=text, **kwargs
        )
