from castaff.notices.models.late_fact import LateFact
from castaff.notices.models.notice import Condition, LotQuestion, Notice, RatioSource, State
from castaff.notices.models.records import Calculation, Document, Submission, Verdict
from castaff.notices.models.source import Source

__all__ = [
    "Calculation",
    "Condition",
    "Document",
    "LateFact",
    "LotQuestion",
    "Notice",
    "RatioSource",
    "Source",
    "State",
    "Submission",
    "Verdict",
]
