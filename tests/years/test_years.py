"""Years on a desk, beside a model that shares no code with it.

For a longer run with other games, set CASTAFF_TEST_GAMES, _STEPS and _SEED.
"""

import os

import pytest
from hypothesis import HealthCheck, Phase, seed, settings
from hypothesis.stateful import run_state_machine_as_test

from tests.years.driver import Driver
from tests.years.machine import VENUES, Years

pytestmark = pytest.mark.years

GAMES = int(os.environ.get("CASTAFF_TEST_GAMES", "3"))
STEPS = int(os.environ.get("CASTAFF_TEST_STEPS", "12"))
SEED = int(os.environ.get("CASTAFF_TEST_SEED", "1"))


@pytest.mark.parametrize("venues", VENUES)
def test_the_desk_agrees_with_the_model(db, monkeypatch, venues):
    monkeypatch.setattr(Years, "policies", VENUES[venues])
    monkeypatch.setattr(Years, "new_desk", Driver)
    # A game is too slow to shrink. The steps of one that fails are printed as they are.
    games = settings(
        max_examples=GAMES,
        stateful_step_count=STEPS,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    run_state_machine_as_test(seed(SEED)(Years), settings=games)
