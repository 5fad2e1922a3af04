"""Any file that announces events, recognised by its content and never by its name."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from zipfile import ZipFile

from castaff.readers import limits
from castaff.readers.containers import eml, sifting, zips
from castaff.readers.containers.allowance import Allowance
from castaff.readers.containers.archives import files_in
from castaff.readers.containers.docx import docx_text, is_docx
from castaff.readers.containers.members import Member, Read, Unread, inside
from castaff.readers.errors import ReadError
from castaff.readers.html import html_text, is_html
from castaff.readers.known import KnownShare
from castaff.readers.messages import is_message, read_message, split_messages
from castaff.readers.notice import read_notice_text
from castaff.readers.pdf import is_pdf, pdf_text
from castaff.readers.reading import Reading
from castaff.readers.text import decode

_IMAGE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|RIFF.{4}WEBP|BM.{4}\0{4}|(?:<\?xml[^>]*>\s*)?<svg\s",
    re.DOTALL,
)


def read_members(name: str, content: bytes, known: Sequence[KnownShare] = ()) -> list[Member]:
    """What became of each file or message in a file. At least one is read or refused."""
    members = sifting.without_extras(_Reader(known).members(name, lambda: content))
    if all(isinstance(each, Unread) and each.outcome == "passed_over" for each in members):
        members.append(Unread(name, "refused", "This file holds nothing that could be a notice."))
    return members


@dataclass(frozen=True)
class _Reader:
    known: Sequence[KnownShare]
    allowance: Allowance = field(default_factory=Allowance)
    depth: int = 0
    """How many containers lie around what it reads."""

    def members(self, name: str, unpack: Callable[[], bytes]) -> list[Member]:
        try:
            self.allowance.check_time()
            return self._members(name, unpack())
        except ReadError as error:
            return [Unread(name, "refused", str(error))]

    def _members(self, name: str, content: bytes) -> list[Member]:
        is_zip = zips.is_zip(content)
        if is_zip or eml.is_mail(content):
            _check_size(content, limits.CONTAINER_BYTES, "a mail, an archive or a Word document")
            return self._zip(name, content) if is_zip else self._mail(name, content)
        if self.depth and _IMAGE.match(content):
            return [Unread(name, "passed_over", "This is an image.")]
        _check_size(content, limits.NOTICE_BYTES, "a notice or a file of messages")
        if is_pdf(content):
            text = pdf_text(content)
        elif is_message(content):
            return self._messages(name, content)
        else:
            text = html_text(content) if is_html(content) else decode(content)
        return [Read(name, content, read_notice_text(text, self.known))]

    def _deeper(self) -> "_Reader":
        if self.depth >= limits.CONTAINER_DEPTH:
            raise ReadError(
                f"Mails and archives lie over {limits.CONTAINER_DEPTH} deep in each other, the "
                "limit. Unpack it first."
            )
        return replace(self, depth=self.depth + 1)

    def _zip(self, name: str, content: bytes) -> list[Member]:
        archive = zips.open_zip(content)
        if is_docx(archive):
            text = docx_text(archive, self.allowance)
            return [Read(name, content, read_notice_text(text, self.known))]
        if zips.is_office_document(archive):
            cause = "This is a workbook or another Office file. A table goes to Imports."
            return [Unread(name, "passed_over" if self.depth else "refused", cause)]
        return self._deeper()._archive(name, archive)

    def _archive(self, name: str, archive: ZipFile) -> list[Member]:
        entries = files_in(archive)
        self.allowance.take(files=len(entries), unpacked=sum(each.file_size for each in entries))
        return [
            member
            for each in entries
            for member in self.members(
                inside(name, each.filename), partial(zips.unpack, archive, each)
            )
        ]

    def _mail(self, name: str, content: bytes) -> list[Member]:
        deeper, mail = self._deeper(), eml.open_mail(content, self.allowance)
        attached: list[Member] = []
        for each in mail.attachments:
            if each.is_signature:
                attached.append(
                    Unread(inside(name, each.name), "passed_over", "This is a signature.")
                )
            else:
                attached += deeper.members(inside(name, each.name), partial(bytes, each.content))
        if mail.cut_short_in:
            cause = "The mail is cut short here. Save it again."
            attached.append(Unread(inside(name, mail.cut_short_in), "refused", cause))
        body = mail.body.encode(errors="replace")
        if is_message(body):
            return [*deeper.members(inside(name, "body.txt"), lambda: body), *attached]
        if not body and (attached or not mail.subject):
            return attached
        try:
            return sifting.with_body(Read(name, content, self._body(mail)), attached)
        except ReadError as error:
            return [Unread(inside(name, "body"), "refused", str(error)), *attached]

    def _body(self, mail: eml.Mail) -> Reading:
        """The subject is its title, and the date counts only if it has none of its own."""
        reading = read_notice_text(f"{mail.subject}\n\n{mail.body}", self.known)
        if reading.issue_date or not mail.sent_on:
            return reading
        dated = f"{mail.subject}\n\nIssue date: {mail.sent_on}\n\n{mail.body}"
        reading = read_notice_text(dated, self.known)
        reading.issue_date = mail.sent_on
        reading.grounds["issue_date"] = "From the mail's date"
        return reading

    def _messages(self, name: str, content: bytes) -> list[Member]:
        messages = split_messages(content, limits.CONTAINER_MESSAGES + 1)
        if len(messages) <= 1:
            return [Read(name, content, read_message(content))]
        self.allowance.take(messages=len(messages))
        members: list[Member] = []
        for own_name, message in messages:
            try:
                members.append(Read(inside(name, own_name), message, read_message(message)))
            except ReadError as error:
                members.append(Unread(inside(name, own_name), "refused", str(error)))
        return sifting.without_repeats(members)


def _check_size(content: bytes, limit: int, what: str) -> None:
    if len(content) > limit:
        raise ReadError(f"This file is over {limit // limits.MEGABYTE} MB, the limit for {what}.")
