"""The notices' kinds of job."""

from castaff.jobs.queue import KINDS, JobKind
from castaff.notices import calculating, issuing
from castaff.notices.transitions import CALCULATE, ISSUE

KINDS[CALCULATE] = JobKind(calculating.calculate)
KINDS[ISSUE] = JobKind(issuing.issue)
