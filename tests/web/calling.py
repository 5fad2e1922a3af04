"""Clients of the API."""

from django.test import Client

from castaff.accounts.tokens import create_token


def bearing(secret):
    return Client(enforce_csrf_checks=True, headers={"Authorization": f"Bearer {secret}"})


def api_for(user):
    return bearing(create_token(user, "test")[1])
