"""The text of a corporate action notice, read into proposed fields.

`markup` cleans the text and `layout` cuts it into cells and sentences. Each of the other modules
then reads one subject from those into a `Proposal`. Every repeat in a pattern is bounded or
cannot be re-entered, which keeps the time linear in the length of the text.
"""

from castaff.readers.notice.reader import check_length, read_notice, read_notice_text

__all__ = ["check_length", "read_notice", "read_notice_text"]
