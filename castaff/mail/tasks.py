from castaff.jobs.queue import KINDS, JobKind
from castaff.mail import outbox

KINDS[outbox.SEND] = JobKind(outbox.send)
