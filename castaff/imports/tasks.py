from castaff.imports import uploads
from castaff.jobs.queue import KINDS, JobKind

KINDS[uploads.CHECK] = KINDS[uploads.IMPORT] = JobKind(uploads.work)
