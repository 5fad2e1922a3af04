"""Mails, archives, Word documents and files of several messages."""

import base64
from datetime import date
from zipfile import ZIP_BZIP2, ZIP_STORED

import pytest
from hypothesis import given
from hypothesis import strategies as st

from castaff.readers import limits
from castaff.readers.containers.allowance import Allowance
from castaff.readers.containers.docx import docx_text
from castaff.readers.containers.members import Read
from castaff.readers.containers.zips import open_zip
from castaff.readers.errors import ReadError
from castaff.readers.source import read_members
from tests.readers.any_file import read_source
from tests.readers.message_forms import (
    ACK,
    MT_DIVIDEND,
    OTHER,
    OWN,
    block,
    codes,
    distribution,
    exercise,
    mt,
    option,
    shares,
    tag,
    terms,
    xml_dividend,
)
from tests.readers.wrapping import (
    LOGO,
    letter,
    mail,
    notice,
    paragraph,
    run,
    word,
    word_notice,
    zipped,
)


def members(content):
    return read_members("in", content.encode() if isinstance(content, str) else content)


def outcomes(content):
    return [
        (each.name.removeprefix("in / "), "read" if isinstance(each, Read) else each.outcome)
        for each in members(content)
    ]


def text(content):
    (member,) = members(content)
    return member.reading.text


def cause(content):
    return next(each.cause for each in members(content) if not isinstance(each, Read))


def test_a_note_and_a_logo_are_named_and_the_attachment_keeps_its_bytes():
    document = word_notice()
    note = f"Attached is the special dividend of EUR 2.40 per share of Reiger NV (ISIN {OWN})."
    content = mail(note, {"logo": LOGO, "avis é.docx": document})
    assert outcomes(content) == [
        ("body", "passed_over"),
        ("logo", "passed_over"),
        ("avis é.docx", "read"),
    ]
    assert members(content)[2].content == document
    assert terms(read_source(content)) == "special_dividend special_dividend=2.40"


def test_a_note_that_corrects_its_attachment_is_kept_beside_it():
    attachment, note = members(mail(notice(amount="2.60"), {"notice.txt": notice()}))
    assert (note.name, note.covers) == ("in", attachment)


def test_a_body_that_is_the_notice_takes_the_subject_and_the_senders_day():
    page = "<p>" + notice().replace("\n", "<p>")
    content = mail("See the HTML version.", {"logo.png": LOGO}, "Reiger pays more", html=page)
    reading = read_source(content)
    assert reading.text.startswith("Reiger pays more\n")
    assert (reading.isin, reading.issue_date) == (OWN, date(2040, 5, 2))
    assert reading.grounds["issue_date"] == "From the mail's date"


@pytest.mark.parametrize(
    ("subject", "line", "day"),
    [("Dividend", "Issue date: 30 April 2040\n", date(2040, 4, 30)), ("FW: Dividend", "", None)],
)
def test_the_day_of_sending_is_not_always_that_of_the_notice(subject, line, day):
    assert read_source(mail(line + notice(), subject=subject)).issue_date == day


def test_a_forwarded_mail_is_opened_in_turn():
    inner = letter(files={"all.zip": zipped({"day/m.fin": MT_DIVIDEND})})
    assert outcomes(mail("FYI", {"fw.eml": inner})) == [
        ("body", "passed_over"),
        ("fw.eml / body", "passed_over"),
        ("fw.eml / all.zip / day/m.fin", "read"),
    ]


def test_a_forwarded_mail_may_be_encoded():
    head = b"MIME-Version: 1.0\nContent-Type: message/rfc822\nContent-Transfer-Encoding: base64\n\n"
    (member,) = members(head + base64.encodebytes(inner := mail(notice())))
    assert (member.content, member.reading.isin) == (inner, OWN)


def test_a_message_in_the_body_goes_to_its_own_reader():
    assert read_source(mail(f"As received:\n{MT_DIVIDEND}")).event_key == "EV7"


def test_a_memo_with_a_heading_like_a_mails_keeps_its_lines():
    memo = f"From: Market Operations\nDate: 2 May 2040\nSubject: Split\nISIN: {OWN}\n\nSee below."
    assert OWN in text(memo)


def test_the_part_in_which_a_mail_is_cut_short_is_refused():
    content = mail(files={"a.txt": notice(), "b.txt": notice() * 3})[:-200]
    assert outcomes(content) == [("body", "passed_over"), ("a.txt", "read"), ("b.txt", "refused")]


def test_a_mailbox_is_refused():
    one = b"From a@example.com Wed May  2 10:00:00 2040\n" + mail(notice()) + b"\n"
    assert outcomes(one) == [("in", "read")]
    assert "mailbox" in cause(one * 2)


def test_word_reads_with_its_changes_accepted():
    def row(*cells, properties=""):
        filled = "".join(f"<w:tc>{paragraph(run(each))}</w:tc>" for each in cells)
        return f"<w:tr>{properties}{filled}</w:tr>"

    struck = "<w:del><w:r><w:delText>1.10</w:delText></w:r></w:del>"
    moved = f"<w:moveFrom>{run('once')}</w:moveFrom>"
    body = paragraph(
        '<w:pPr><w:tabs><w:tab w:pos="9"/></w:tabs></w:pPr>',
        run("It pays ", '<w:strike w:val="0"/>'),
        struck,
        moved,
        run("9", "<w:strike/>"),
        f"<w:ins>{run('2.')}{run('40')}</w:ins>",
        run("1", '<w:vertAlign w:val="superscript"/>'),
    )
    table = row("RG6", "100") + row("RG7", "50", properties="<w:trPr><w:del/></w:trPr>")
    content = word(f"{body}<w:tbl>{table}</w:tbl>", header1=paragraph(run("Notice 12")))
    with open_zip(content) as archive:
        assert docx_text(archive, Allowance()) == "Notice 12\nIt pays 2.40¹\nRG6\t100"


def test_one_bad_member_loses_no_other():
    files = {
        "bad.txt": "AAAA" * 9,
        "cut.fin": MT_DIVIDEND[:-40],
        "good.txt": notice(),
        "readme": "Files of the day.",
        "series.csv": f"isin,strike\n{OWN},40\n",
        "lots.xlsx": zipped({"xl/workbook.xml": ""}),
        "__MACOSX/._good.txt": "x",
    }
    content = zipped(files, ZIP_STORED).replace(b"AAAA", b"AAAB", 1)
    assert [outcome for _, outcome in outcomes(content)] == [
        *("refused", "refused", "read"),
        *("passed_over", "passed_over", "passed_over"),
    ]
    warnings = [each.message for each in read_source(content).warnings]
    assert "bad.txt: This file is damaged, and cannot be unpacked." in warnings


def locked():
    content = bytearray(zipped({"a.txt": notice()}))
    content[content.index(b"PK\x01\x02") + 8] |= 1
    return bytes(content)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (zipped({}), "nothing that could be a notice"),
        (zipped({"logo": LOGO}), "nothing that could be a notice"),
        (zipped({"a.txt": "Hello"}), "does not look like"),
        (zipped({"a.txt": notice()})[:-9], "cut short or damaged"),
        (zipped({"a.txt": notice()}, ZIP_BZIP2), "a.txt: .*unusual"),
        (locked(), "a.txt: .*password"),
        (zipped({"xl/workbook.xml": ""}), "goes to Imports"),
        (word("<w:p>"), "Word document is damaged"),
        (word("<w:p/>"), "no text"),
        (zipped({"a": notice(), "b": notice("Meeuw NV", OTHER)}), "more than one.*castaff receive"),
        ((MT_DIVIDEND + mt("DLST", isin=OTHER)).encode(), "message-2.fin.*castaff receive"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_refusals(content, expected):
    with pytest.raises(ReadError, match=expected):
        read_source(content)


@pytest.mark.parametrize(
    ("limit", "value", "content", "expected"),
    [
        ("CONTAINER_BYTES", 99, mail(), "limit for a mail"),
        ("CONTAINER_FILES", 2, zipped(dict.fromkeys("abc", "x")), "over 2 files"),
        ("CONTAINER_FILES", 2, mail(files=dict.fromkeys("abc", "x")), "over 2 files"),
        ("CONTAINER_FILES", 2, zipped({"z": zipped(dict.fromkeys("ab", "x"))}), "over 2 files"),
        ("CONTAINER_UNPACKED_BYTES", 999, zipped({"a": "x" * 1000}), "unpacks to over"),
        ("CONTAINER_DEPTH", 2, zipped({"z": zipped({"m": mail()})}), "over 2 deep"),
        ("CONTAINER_MESSAGES", 2, MT_DIVIDEND * 3, "over 2 messages"),
        ("CONTAINER_SECONDS", -1, zipped({"a": "x"}), "seconds"),
        ("MAIL_LINES", 9, mail("x\n" * 9), "over 9 lines"),
        ("MAIL_PART_DEPTH", 1, mail(files={"fw": letter()}), "over 1 deep"),
        ("WORD_TAGS", 9, word_notice(), "over 9 tags"),
        ("WORD_UNPACKED_BYTES", 99, word_notice(), "Word document unpacks"),
    ],
    ids=lambda each: str(each)[:24] if isinstance(each, str) else "",
)
def test_limits(monkeypatch, limit, value, content, expected):
    monkeypatch.setattr(limits, limit, value)
    assert expected in cause(content)


PREFIXED = xml_dividend().replace("<", "<s:").replace("<s:/", "</s:").replace(" xmlns=", " a=")
BODY = xml_dividend().partition(">")[2].removesuffix("</Document>")


@pytest.mark.parametrize(
    "batch",
    [
        f"{MT_DIVIDEND}\n$\n{MT_DIVIDEND}\n$",
        f"\x01{ACK}{MT_DIVIDEND}\x03  \x01{ACK}{MT_DIVIDEND}{{5:{{CHK:01}}}}\x03{ACK}",
        f"{block('DLST')}\n$\n{block('DLST')}",
        f'<?xml version="1.0"?>\n{xml_dividend()}\n' * 2,
        tag("Batch", tag("Pdu", tag("Head/AppHdr/CreDt", "2025-03-03"), xml_dividend()) * 2),
        f'<All xmlns:s="urn:iso:std:iso:20022:tech">{PREFIXED * 2}<!-- {PREFIXED} --></All>',
        tag("Document", BODY * 2),
    ],
    ids=["RJE", "DOS-PCC", "bare", "joined", "enveloped", "prefixed", "one document"],
)
def test_copies_of_a_message_are_read_once(batch):
    first, second = members(batch)
    assert (first.reading.isin, second.cause) == (OWN, f"This repeats {first.name}.")


@pytest.mark.parametrize("message", [MT_DIVIDEND, xml_dividend()], ids=["MT564", "seev.031"])
def test_a_message_that_is_cut_short_spoils_no_other(message):
    content = f"{message[:-30]}\n{message}"
    assert "cut short" in cause(content)
    assert members(content)[1].content == message.encode()


@pytest.mark.parametrize("order", [1, -1])
def test_a_file_may_mix_both_standards(order):
    mixed = "\n".join([mt("DLST", isin=OTHER), xml_dividend()][::order])
    read = [each.reading.event["type"] for each in members(mixed.encode())]
    assert sorted(read) == ["delisting", "special_dividend"]


def test_copies_that_disagree_leave_the_term_empty():
    reading = read_source((MT_DIVIDEND + MT_DIVIDEND.replace("1,25", "1,5")).encode())
    assert (terms(reading), codes(reading)) == ("special_dividend", {"conflicting_terms"})


def test_copies_agree_if_their_ratios_do():
    copies = [
        mt("SPLF", option("SECU", shares(OWN, f":92D::NEWO//{r}"))) for r in ("3,/1,", "6,/2,")
    ]
    reading = read_source("".join(copies).encode())
    assert (terms(reading), reading.warnings) == ("split new_shares=3 old_shares=1", [])


def test_a_replacement_stands_and_is_pointed_out():
    newer = MT_DIVIDEND.replace("1,25", "1,5").replace("NEWM", "REPL")
    reading = read_source((newer + MT_DIVIDEND).encode())
    assert (reading.event["special_dividend"], codes(reading)) == ("1.5", {"conflicting_terms"})


def test_both_steps_of_a_rights_issue_are_one_event():
    reading = read_source((distribution() + exercise()).encode())
    assert terms(reading) == "rights_issue extra_shares=6 held_shares=7 subscription_price=4"
    assert reading.warnings == []


WHOLE = [
    mail(notice(), {"fw.eml": letter(files={"m": MT_DIVIDEND})}, html="<p>Hello"),
    zipped({"a.docx": word_notice(), "b": MT_DIVIDEND}, ZIP_STORED),
    (MT_DIVIDEND + distribution() + exercise()).encode(),
    (xml_dividend() * 2).encode(),
]


@given(
    st.sampled_from(WHOLE),
    st.lists(st.tuples(st.floats(0, 1), st.binary(min_size=1, max_size=6)), max_size=4),
)
def test_whatever_the_damage_something_is_said(whole, damage):
    content = bytearray(whole)
    for place, noise in damage:
        start = int(place * len(content))
        content[start : start + len(noise)] = noise
    assert {"read", "refused"} & {outcome for _, outcome in outcomes(bytes(content))}
