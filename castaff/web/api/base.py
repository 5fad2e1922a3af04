"""The API object: who may call it, and how it refuses."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.exceptions import (
    PermissionDenied,
    RequestDataTooBig,
    TooManyFieldsSent,
    TooManyFilesSent,
)
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase, HttpResponseNotAllowed
from django.http.multipartparser import MultiPartParserError
from django.views.defaults import page_not_found
from ninja import NinjaAPI
from ninja.errors import AuthenticationError, ValidationError
from ninja.openapi.schema import OpenAPISchema
from ninja.operation import Operation
from ninja.security import HttpBearer

from castaff.accounts import tokens
from castaff.accounts.models import User
from castaff.errors import RefusedError
from castaff.readers.errors import ReadError
from castaff.rules.errors import InputError
from castaff.web.api.schemas import cases
from castaff.web.api.schemas.problems import Problem


class BearerToken(HttpBearer):
    """Tokens alone. A browser's session is never accepted, so no CSRF check is needed."""

    def authenticate(self, request: HttpRequest, token: str) -> User | None:
        if user := tokens.user_for(token):
            request.user = user
        return user


class Api(NinjaAPI):
    def get_openapi_operation_id(self, operation: Operation) -> str:
        """Generated clients name their methods by it, so it must not follow a module's name."""
        return f"castaff_web_api_routes_{operation.view_func.__name__}"

    def get_openapi_schema(self, **options: Any) -> OpenAPISchema:
        description = super().get_openapi_schema(**options)
        description["components"]["schemas"] |= cases.components()
        return description


api = Api(
    title="castaff",
    version="1",
    urls_namespace="api",
    auth=BearerToken(),
    description="Make a token on your account page. Prices, lots and ratios are decimal strings.",
)


def answers(success: Any, *refusals: int, invalid: type[Problem] = Problem) -> dict[int, Any]:
    """An operation's responses by status, with the refusals that any operation can give."""
    return {200: success} | dict.fromkeys(sorted({400, 401, *refusals}), Problem) | {422: invalid}


def problem(
    request: HttpRequest, status: int, detail: str, field: str | None = None
) -> HttpResponse:
    return api.create_response(request, {"detail": detail, "field": field}, status=status)


@api.exception_handler(MultiPartParserError)
def _unreadable(request: HttpRequest, error: Any) -> HttpResponse:
    return problem(request, 400, f"The body cannot be read as multipart/form-data. {error}")


@api.exception_handler(RequestDataTooBig)
@api.exception_handler(TooManyFieldsSent)
@api.exception_handler(TooManyFilesSent)
def _too_much(request: HttpRequest, error: Any) -> HttpResponse:
    if isinstance(error, TooManyFilesSent):
        return problem(request, 400, "There are too many files. Send them in parts.", "file")
    return problem(request, 400, "There are too many parameters, or they are too long.")


@api.exception_handler(AuthenticationError)
def _unknown_caller(request: HttpRequest, error: Any) -> HttpResponse:
    response = problem(request, 401, "Unauthorized")
    response["WWW-Authenticate"] = "Bearer"
    return response


@api.exception_handler(InputError)
@api.exception_handler(ReadError)
def _bad_input(request: HttpRequest, error: Any) -> HttpResponse:
    return problem(request, 422, str(error), getattr(error, "field", None))


@api.exception_handler(ValidationError)
def _bad_parameter(request: HttpRequest, error: Any) -> HttpResponse:
    fault = error.errors[0]
    # The place of a repeated parameter ends with the number of its value.
    name = next(each for each in reversed(fault["loc"]) if isinstance(each, str))
    return problem(request, 422, f"{name}: {fault['msg'].removeprefix('Value error, ')}", name)


@api.exception_handler(RefusedError)
def _refused(request: HttpRequest, error: Any) -> HttpResponse:
    return problem(request, 409, str(error), error.field)


@api.exception_handler(PermissionDenied)
def _forbidden(request: HttpRequest, error: Any) -> HttpResponse:
    return problem(request, 403, str(error))


@api.exception_handler(Http404)
def _not_found(request: HttpRequest, error: Any) -> HttpResponse:
    return problem(request, 404, "Not found")


def refusing_in_json(view: Callable[..., HttpResponseBase]) -> Callable[..., HttpResponseBase]:
    """ninja answers a wrong method in plain text, and asks no exception handler."""

    @wraps(view)
    def answer(request: HttpRequest, **parameters: Any) -> HttpResponseBase:
        response = view(request, **parameters)
        if not isinstance(response, HttpResponseNotAllowed):
            return response
        refusal = problem(request, 405, f"This address takes only {response['Allow']}.")
        refusal["Allow"] = response["Allow"]
        return refusal

    return answer


def page_or_problem(request: HttpRequest, exception: Exception) -> HttpResponse:
    """The site's answer to an unknown address, which under the API is JSON too."""
    if request.path_info.startswith("/api/"):
        return _not_found(request, exception)
    return page_not_found(request, exception)
