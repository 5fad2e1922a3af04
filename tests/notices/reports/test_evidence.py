import hashlib
import io
import json
import zipfile

import pytest

from castaff.notices.models import Document
from castaff.notices.reports.verification import faults_of
from castaff.rules.adjust import adjust
from castaff.rules.case import Case
from tests.examples import in_review, text_of


@pytest.fixture
def document(preparer, approver):
    in_review(preparer).approve(approver)
    return Document.objects.get()


def test_the_pack_can_be_checked_on_its_own(document, signed_in, viewer):
    response = signed_in(viewer).get(f"/notices/{document.notice_id}/evidence.zip")
    pack = zipfile.ZipFile(io.BytesIO(response.content))
    sums = dict(line.split("  ")[::-1] for line in pack.read("SHA256SUMS").decode().splitlines())
    assert sums == {n: hashlib.sha256(pack.read(n)).hexdigest() for n in pack.namelist()[:-1]}
    assert sums[f"documents/{document.number}.pdf"] == document.hashes["pdf"]
    calculation = document.submission.calculation
    inputs = json.loads(pack.read(f"calculations/{calculation.pk}/inputs.json"))
    assert adjust(Case.parse(inputs)) == calculation.outcome.result
    assert ",issued,approver," in pack.read("approvals.csv").decode()


def test_an_untouched_document_has_no_fault(document):
    assert list(faults_of(document)) == []


@pytest.mark.parametrize(
    ("field", "old", "new", "fault"),
    [
        ("result", '"48.0960"', '"48.0961"', "figures of AC6"),
        ("result", '"ratio":"0.96', '"ratio":"0.97', "has the ratio 0.97"),
        ("snapshot", "Acme", "Acne", "does not match its hash"),
        ("snapshot", '"format":1', '"format":9', "cannot be recomputed"),
    ],
)
def test_a_changed_calculation_is_found(document, field, old, new, fault):
    calculation = document.submission.calculation
    setattr(calculation, field, getattr(calculation, field).replace(old, new))
    assert fault in " ".join(faults_of(document))


def test_a_changed_file_is_found(document):
    document.csv = b"other"
    assert list(faults_of(document)) == ["its CSV file does not match its hash"]


@pytest.mark.parametrize(
    ("query", "found"),
    [
        ("q=approver+acme", True),
        ("q=approver+ratio", False),
        ("subject=share", False),
        ("until=2001-01-01", False),
    ],
)
def test_the_trail_is_searched_and_exported_alike(document, signed_in, viewer, query, found):
    client, entry = signed_in(viewer), "Approved the Final Notice"
    assert (entry in text_of(client.get(f"/audit/?{query}"))) is found
    assert (entry in client.get(f"/audit.csv?{query}").getvalue().decode()) is found
