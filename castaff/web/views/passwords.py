"""Resetting a forgotten password."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import PasswordResetConfirmView, PasswordResetView
from django.contrib.messages.views import SuccessMessageMixin
from django.http import HttpResponse
from django.urls import reverse_lazy


class ResetView(PasswordResetView):
    template_name = "accounts/form.html"
    email_template_name = "accounts/reset_email.txt"
    subject_template_name = "accounts/reset_subject.txt"
    success_url = reverse_lazy("sign_in")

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
        # The link is built from the setting, never from the request's Host header.
        self.extra_email_context = {"site_url": settings.SITE_URL}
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
