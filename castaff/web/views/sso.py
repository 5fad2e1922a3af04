"""The two ends of single sign-on."""

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect
from django.utils.decorators import method_decorator
from django.views import View
from mozilla_django_oidc.views import OIDCAuthenticationCallbackView, OIDCAuthenticationRequestView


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
