"""Single sign-on, against a provider that the test runs on loopback."""

import json
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qs, urlsplit

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

KEY, OTHER_KEY = (rsa.generate_private_key(65537, 2048) for _ in range(2))


class Provider(BaseHTTPRequestHandler):
    def do_GET(self):
        key = jwt.algorithms.RSAAlgorithm.to_jwk(KEY.public_key(), as_dict=True)
        self.reply({"keys": [key | {"kid": "1"}]} if self.path == "/keys" else self.server.claims)

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        token = jwt.encode(self.server.claims, self.server.key, "RS256", {"kid": "1"})
        self.reply({"id_token": token, "access_token": "access"})

    def reply(self, body):
        self.send_response(200)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())


@pytest.fixture
def sign_on(client, settings, preparer):
    server = HTTPServer(("127.0.0.1", 0), Provider)
    threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
    settings.OIDC_ISSUER = issuer = f"http://127.0.0.1:{server.server_port}"
    settings.OIDC_RP_CLIENT_ID, settings.OIDC_RP_CLIENT_SECRET = "castaff", "secret"
    for name, path in {
        "AUTHORIZATION": "ask",
        "TOKEN": "token",
        "USER": "user",
        "JWKS": "keys",
    }.items():
        setattr(settings, f"OIDC_OP_{name}_ENDPOINT", f"{issuer}/{path}")
    settings.AUTHENTICATION_BACKENDS = [
        "castaff.accounts.sso.SingleSignOn",
        *settings.AUTHENTICATION_BACKENDS,
    ]

    def sign_on(key=KEY, **changes):
        asked = parse_qs(urlsplit(client.get("/sign-in/sso/")["Location"]).query)
        assert asked["code_challenge_method"] == ["S256"]
        server.key = key
        server.claims = {
            "iss": issuer,
            "aud": "castaff",
            "exp": int(time.time()) + 60,
            "nonce": asked["nonce"][0],
        }
        server.claims |= {"email": preparer.email, "email_verified": True} | changes
        return client.get(
            "/sign-in/sso/return/", {"code": "c", "state": asked["state"][0]}, follow=True
        )

    yield sign_on
    server.shutdown()


def test_a_known_address_signs_in_until_its_account_is_deactivated(sign_on, client, preparer):
    assert sign_on().context["user"] == preparer
    preparer.is_active = False
    preparer.save()
    assert client.get("/").status_code == 302


@pytest.mark.parametrize(
    "fault",
    [
        {"email": "stranger@example.com"},
        {"email_verified": False},
        {"aud": "another client"},
        {"iss": "another issuer"},
        {"nonce": "replayed"},
        {"exp": 1},
        {"key": OTHER_KEY},
    ],
    ids=lambda fault: next(iter(fault)),
)
def test_anything_else_is_turned_away(sign_on, client, django_user_model, fault):
    assert "Single sign-on failed" in sign_on(**fault).text
    assert (client.get("/").status_code, django_user_model.objects.count()) == (302, 1)


def test_it_is_off_by_default(client, db):
    assert client.get("/sign-in/sso/").status_code == 404
    assert "single sign-on" not in client.get("/sign-in/").text
