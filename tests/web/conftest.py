import pytest

from tests.web.calling import api_for
from tests.web.desk import Desk


@pytest.fixture
def api(viewer):
    return api_for(viewer)


@pytest.fixture
def desk(signed_in, preparer, approver, no_reentry):
    return Desk(signed_in(preparer), signed_in(approver))
