"""gunicorn and waitress on loopback, asked as proxies, load balancers and API clients ask."""

import io
import json
import socket
from contextlib import closing
from http.client import HTTPConnection

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from castaff.accounts.models import User
from castaff.accounts.tokens import create_token
from castaff.config import chunked
from tests.examples import announced
from tests.servers import Site, free_port, staffed

SITE = "https://castaff.example.com"


def token_for_a_contract():
    preparer = User.objects.get(username="preparer")
    announced(preparer)
    return create_token(preparer, "prices")[1]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    with Site(folder, CASTAFF_URL=SITE).copy_of(staffed()) as site:
        site.token = site.do(token_for_a_contract)
        site.ports = {"gunicorn": free_port(), "waitress": free_port()}
        site.environment |= {
            "CASTAFF_BIND": f"127.0.0.1:{site.ports['gunicorn']}",
            "WEB_CONCURRENCY": "1",
        }
        gunicorn = site.start("gunicorn", "-c", "python:castaff.config.gunicorn")
        site.start("castaff", "serve", "--port", str(site.ports["waitress"]), ready="running at")
        site.wait_until_ready(gunicorn, "Listening at")
        yield site


def connect(site, server):
    return closing(HTTPConnection("127.0.0.1", site.ports[server], timeout=120))


def ask(site, server, method, path, body=None, headers=None):
    with connect(site, server) as connection:
        connection.request(method, path, body, headers or {})
        response = connection.getresponse()
        return response, response.read()


def upload(site, day):
    """The headers and the body that send two prices."""
    table = f"date,contract,expiry,price\n{day},AC6,2040-09,50\n{day},AC6,2040-12,51\n"
    headers = {
        "Authorization": f"Bearer {site.token}",
        "Content-Type": MULTIPART_CONTENT,
        "X-Forwarded-Proto": "https",
    }
    file = SimpleUploadedFile("prices.csv", table.encode())
    return headers, encode_multipart(BOUNDARY, {"file": file})


@pytest.mark.stack
@pytest.mark.parametrize(
    ("server", "day"), [("gunicorn", "2040-06-04"), ("waitress", "2040-06-05")]
)
def test_a_chunked_upload_is_read(site, server, day):
    headers, body = upload(site, day)
    # http.client sends a stream in chunks.
    response, answer = ask(site, server, "POST", "/api/v1/prices", io.BytesIO(body), headers)
    assert (response.status, json.loads(answer).get("new")) == (200, 2), answer


@pytest.mark.stack
def test_a_chunked_upload_that_breaks_off_imports_nothing(site):
    headers, body = upload(site, "2040-06-06")
    first_row = body[: body.index(b",50\n") + 4]
    with connect(site, "gunicorn") as connection:
        unfinished = b"%x\r\n%s\r\n" % (len(first_row), first_row)
        connection.request(
            "POST", "/api/v1/prices", unfinished, headers | {"Transfer-Encoding": "chunked"}
        )
        connection.sock.shutdown(socket.SHUT_WR)
        response = connection.getresponse()
        assert (response.status, b"cut short" in response.read()) == (400, True)
    assert json.loads(ask(site, "gunicorn", "POST", "/api/v1/prices", body, headers)[1])["new"] == 2


@pytest.mark.parametrize(
    ("size", "terminated", "status"), [(10, True, "200"), (11, True, "413"), (10, False, "411")]
)
def test_a_chunked_body_needs_an_end_within_the_limit(monkeypatch, size, terminated, status):
    monkeypatch.setattr(chunked, "BODY_BYTES", 10)
    statuses = []
    application = chunked.measuring_bodies(lambda environ, respond: respond("200 OK", []))
    environ = {
        "HTTP_TRANSFER_ENCODING": "chunked",
        "wsgi.input": io.BytesIO(b"x" * size),
        "wsgi.input_terminated": terminated,
    }
    application(environ, lambda line, headers: statuses.append(line[:3]))
    assert statuses == [status]


@pytest.mark.stack
@pytest.mark.parametrize("server", ["gunicorn", "waitress"])
def test_a_load_balancer_is_answered_over_plain_http(site, server):
    def status(path, **headers):
        return ask(site, server, "GET", path, headers={"Host": "10.0.3.7"} | headers)[0].status

    assert (status("/healthz"), status("/readyz")) == (200, 200)
    assert status("/sign-in/", **{"X-Forwarded-Proto": "https"}) == 400


@pytest.mark.stack
def test_the_redirect_to_https_names_the_site(site):
    response, _ = ask(site, "gunicorn", "GET", "/contracts/?q=AC")
    assert response.headers["Location"] == f"{SITE}/contracts/?q=AC"
