"""Invented MT564 and seev.031 messages. The expectations are model-labelled."""

import json
from contextlib import suppress
from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from castaff.readers.errors import ReadError
from castaff.readers.limits import NOTICE_BYTES
from castaff.readers.messages import is_message, read_message
from castaff.rules.events import EVENT_TYPES
from tests.machine import shared
from tests.readers.any_file import read_source
from tests.readers.message_forms import (
    ACK,
    HEADER,
    MT_DIVIDEND,
    OTHER,
    OWN,
    PAYS,
    PRICE,
    REGULAR,
    SPECIAL,
    THIRD,
    block,
    cash,
    codes,
    mt,
    option,
    read,
    sequence,
    shares,
    tag,
    terms,
    xml,
    xml_dividend,
    xml_shares,
)

THREE_FOR_TWO = shares(OTHER, ":92D::NEWO//3,/2,")
GIVES_UP = sequence("SECMOVE", ":22H::CRDB//DEBT", f":35B:ISIN {OWN}")
ONE_RIGHT_EACH = shares(THIRD, ":92D::ADEX//1,/1,")
HALF = cash(":92F::GRSS//EUR0,5")
XML_HALF = tag("CshMvmntDtls/RateAndAmtDtls/GrssDstrbtnRate", '<Amt Ccy="EUR">0.5</Amt>')
BID = option("CASH", cash(":90B::OFFR//ACTU/EUR9,"))
XML_PRICE = tag(
    "CshMvmntDtls/PricDtls/GncCshPricRcvdPerPdct/AmtPric",
    '<AmtPricTp>ACTU</AmtPricTp><PricVal Ccy="EUR">9.5</PricVal>',
)
EVENTS = [
    (MT_DIVIDEND, "special_dividend special_dividend=1.25"),
    (mt("SHPR", PAYS), "capital_return cash=1.25"),
    (
        mt("DECR", option("CASE", shares(OTHER, ":92D::NEWO//7,/8,"), cash(":92F::GRSS//EUR2,"))),
        "capital_return cash=2 new_shares=7 old_shares=8",
    ),
    (mt("SPLF", option("SECU", THREE_FOR_TWO)), "split new_shares=3 old_shares=2"),
    (
        mt("SPLF", option("SECU", shares(OWN, ":92D::ADEX//3,/1,"))),
        "split new_shares=4 old_shares=1",
    ),
    (
        mt("BONU", option("SECU", shares(OWN, ":92D::NEWO//21,/20,"))),
        "bonus_issue extra_shares=1 held_shares=20",
    ),
    (
        mt(
            "RHTS",
            sequence("INTSEC", ":92D::RTUN//1,/5,"),
            option("EXER", THREE_FOR_TWO, PRICE),
            option("OVER", ":90B::PRPP//ACTU/EUR5,"),
        ),
        "rights_issue extra_shares=3 held_shares=10 subscription_price=4",
    ),
    (
        mt("SOFF", option("SECU", shares(OTHER, ":92D::ADEX//1,/4,"))),
        f"demerger extra_shares=1 held_shares=4 demerged_isin={OTHER}",
    ),
    (
        mt("EXOF", option("CASE", THREE_FOR_TWO, cash(":90B::OFFR//ACTU/EUR2,5")), option("NOAC")),
        "share_offer new_shares=3 old_shares=2 cash=2.5",
    ),
    (
        mt("TEND", option("CASH", cash(":90F::OFFR//ACTU/EUR95,/UNIT/10,"))),
        "cash_offer offer_price=9.5",
    ),
    (
        mt("RHTS", option("EXER", ONE_RIGHT_EACH, shares(OWN, ":92D::NEWO//2,/7,", PRICE))),
        "rights_issue extra_shares=2 held_shares=7 subscription_price=4",
    ),
    (
        mt("RHTS", option("EXER", shares(OWN, ":92D::ADEX//1,/4,", ":92D::NEWO//1,/4,", PRICE))),
        "rights_issue extra_shares=1 held_shares=4 subscription_price=4",
    ),
    (
        mt("DVSE", option("SECU", shares(OWN, ":92D::ADEX//1,/25,"))),
        "bonus_issue extra_shares=1 held_shares=25",
    ),
    (
        mt("DVCA", option("CASH", ":92F::GRSS//EUR1,", HALF, HALF), details=SPECIAL),
        "special_dividend special_dividend=1",
    ),
    (mt("DLST"), "delisting"),
    (mt("CHAN", details=":70E::NAME//ZILVER\nREIGER NV"), "name_change new_name=ZILVER REIGER NV"),
    (xml_dividend(), "special_dividend special_dividend=1.25"),
    (
        xml_dividend("GrssDvddRate/AmtAndRateSts", day=tag("Dt/DtTm", "2025-04-14T09:00:00")),
        "special_dividend special_dividend=1.25",
    ),
    (xml("TEND", XML_PRICE), "cash_offer offer_price=9.5"),
    (
        xml("MRGR", xml_shares("NewToOd", "0.4", "1"), XML_PRICE, kind="CASE"),
        "share_offer new_shares=0.4 old_shares=1 cash=9.5",
    ),
    (
        xml("SOFF", xml_shares("AddtlQtyForExstgScties", "2", "9"), kind="SECU"),
        f"demerger extra_shares=2 held_shares=9 demerged_isin={OTHER}",
    ),
]


@pytest.mark.parametrize(("text", "expected"), EVENTS, ids=[each[1] for each in EVENTS])
def test_events(text, expected):
    reading = read(text)
    assert terms(reading) == expected
    assert set(reading.event) == {"type", *EVENT_TYPES[reading.event["type"]].terms()}
    assert (reading.isin, reading.effective_date) == (OWN, date(2025, 4, 14))
    assert {f"event.{k}" for k, v in reading.event.items() if v} <= set(reading.origins)
    assert reading.warnings == []


def special(*options):
    return mt("DVCA", *options, details=SPECIAL)


@pytest.mark.parametrize(
    ("text", "expected", "code"),
    [
        (special(option("CASH", ":92A::GRSS//5,")), "special_dividend", "not_read"),
        (special(option("CASH", cash(":19B::GRSS//EUR500,"))), "special_dividend", "not_read"),
        (special(option("CASH", cash(":92F::NETT//EUR1,"))), "special_dividend", "not_read"),
        (
            special(option("CASH", ":92J::GRSS//TXBL/EUR1,", ":92J::GRSS//TXFR/EUR1,")),
            "special_dividend",
            "not_read",
        ),
        (
            special(PAYS, option("CASH", ":92F::GRSS//EUR2,")),
            "special_dividend",
            "conflicting_terms",
        ),
        (
            special(PAYS, option("CASH", ":17B::DFLT//Y", ":92F::GRSS//USD1,4")),
            "special_dividend special_dividend=1.4",
            "conflicting_terms",
        ),
        (
            special(option("CASH", ":92H::GRSS//EUR1,/INDI")),
            "special_dividend special_dividend=1",
            "indicative_terms",
        ),
        (mt("SPLR", option("SECU", THREE_FOR_TWO)), "split", "conflicting_terms"),
        (mt("SPLF", option("SECU", shares(OWN, ":92D::NEWO//3,/0,"))), "split", "not_read"),
        (mt("MRGR", option("SECU", THREE_FOR_TWO), PAYS), "share_offer", "conflicting_terms"),
        (mt("SOFF", option("SECU", shares(OTHER), shares(THIRD))), "demerger", "conflicting_terms"),
        (mt("TEND", option("CASH", ":90B::OFFR//ACTU/EUR0,")), "cash_offer", "not_read"),
        (mt("DLST", isin="NL00TEST0047"), "delisting", "invalid_isin"),
        (special(option("CASH", HALF, HALF)), "special_dividend", "not_read"),
        (xml("CAPD", XML_HALF, XML_HALF), "capital_return", "not_read"),
        (
            mt("RHTS", option("EXER", ONE_RIGHT_EACH, PRICE)),
            "rights_issue extra_shares=1 held_shares=1 subscription_price=4",
            "not_read",
        ),
        (
            mt("SPLF", option("SECU", GIVES_UP, shares(OTHER, ":92D::ADEX//3,/1,"))),
            "split",
            "conflicting_terms",
        ),
        (mt("SHPR", PAYS, details=REGULAR), "capital_return cash=1.25", "conflicting_terms"),
        (
            mt("EXOF", option("SECU", THREE_FOR_TWO, ":90B::OFFR//ACTU/EUR30,")),
            "share_offer new_shares=3 old_shares=2 cash=30",
            "conflicting_terms",
        ),
        *(
            (mt("TEND", BID, details=mark), "cash_offer offer_price=9", "conflicting_terms")
            for mark in (":22F::ESTA//LAPS", ":22F::OFFE//PART")
        ),
        (
            xml("TEND", XML_PRICE, details=tag("OfferTp/Cd", "PART")),
            "cash_offer offer_price=9.5",
            "conflicting_terms",
        ),
        (
            mt("DLST").replace(":16S:GENL", ":25D::PROC//PREU\n:16S:GENL"),
            "delisting",
            "indicative_terms",
        ),
        (
            xml("DLST").replace(
                "</NtfctnTp>", "</NtfctnTp>" + tag("PrcgSts/Cd/EvtConfSts", "UCON")
            ),
            "delisting",
            "indicative_terms",
        ),
    ],
)
def test_doubtful_terms_are_pointed_out(text, expected, code):
    reading = read(text)
    assert terms(reading) == expected
    assert code in codes(reading)


def test_exercise_of_rights_names_the_share_and_takes_no_ratio_per_right():
    reading = read(mt("EXRI", option("EXER", THREE_FOR_TWO, PRICE)))
    assert (reading.isin, terms(reading)) == (OTHER, "rights_issue subscription_price=4")


@pytest.mark.parametrize(("details", "warnings"), [(REGULAR, set()), ("", {"not_read"})])
def test_ordinary_dividend(details, warnings):
    reading = read(mt("DVCA", PAYS, details=details))
    assert reading.event is None
    assert dict(reading.ordinary_dividend) == {
        "ex_date": date(2025, 4, 14),
        "amount": Decimal("1.25"),
        "currency": "EUR",
    }
    assert codes(reading) == warnings


@pytest.mark.parametrize("code", ["DVOP", "DRIP"])
def test_a_dividend_with_a_choice_of_shares_is_what_the_cash_option_pays(code):
    in_shares = option("SECU", ":92F::GRSS//EUR1,3", shares(OWN, ":92D::ADEX//1,/30,"))
    reading = read(mt(code, in_shares, PAYS, details=REGULAR))
    assert (reading.ordinary_dividend.amount, reading.warnings) == (Decimal("1.25"), [])


@pytest.mark.parametrize(
    "text", [mt("DLST", details=":22F::ESTA//SUAP"), xml("DLST", details=tag("EvtStag/Cd", "SUAP"))]
)
def test_an_event_that_awaits_approval_is_conditional(text):
    reading = read(text)
    assert (reading.conditional, len(reading.conditions)) == (True, 1)


def test_identity_and_origins():
    reading = read(mt("MRGR", option("SECU", THREE_FOR_TWO), function="WITH"))
    assert (reading.function, reading.issue_date) == ("cancellation", date(2025, 3, 3))
    shown = {name: reading.text[slice(*span)] for name, span in reading.origins.items()}
    expected = {
        "event_key": "EV7",
        "company": "REIGER NV",
        "new_isin": OTHER,
        "other_company": "MEEUW NV",
    }
    for name, value in expected.items():
        assert getattr(reading, name) == shown[name] == value


def test_xml_origins_point_into_the_outline():
    reading = read(xml_dividend())
    assert (reading.function, reading.company) == ("replacement", "RÉIGER NV")
    assert reading.text[slice(*reading.origins["event.special_dividend"])] == "EUR 1.25"


def test_cancellation_advice():
    general = [tag("CorpActnEvtId", "EV7"), tag("EvtTp/Cd", "DVCA"), tag("FinInstrmId/ISIN", OWN)]
    reading = read(tag("Document/CorpActnCxlAdvc/CorpActnGnlInf", *general))
    assert (reading.function, reading.event_key, reading.isin) == ("cancellation", "EV7", OWN)
    assert (reading.ordinary_dividend, reading.warnings) == (None, [])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize(
    "text",
    [
        ACK + MT_DIVIDEND + "{5:{CHK:0123456789AB}}",
        block("DVCA", PAYS, details=SPECIAL),
        '<?xml version="1.0" encoding="UTF-16"?>\n<AppHdr/>' + xml_dividend(),
        tag("Envelope/Body", xml_dividend()),
        xml_dividend().replace("<", "<s:").replace("<s:/", "</s:").replace("xmlns", "xmlns:s"),
        "As received this morning:\n\n" + xml_dividend(),
        tag("Export/Text", f"<![CDATA[{MT_DIVIDEND}]]>"),
    ],
    ids=["acknowledged", "bare", "beside its header", "enveloped", "prefixed", "noted", "exported"],
)
def test_wrappings(text, encoding):
    content = text.replace("\n", "\r\n").encode(encoding)
    assert is_message(content)
    assert read_message(content).event["special_dividend"] == "1.25"


@pytest.mark.parametrize(
    "text",
    [
        "",
        "An MT564 starts with :16R:GENL, and a seev.031 with urn:iso:std:iso:20022.",
        f"<!DOCTYPE html><pre>\n{MT_DIVIDEND}</pre>",
        '<?xml version="1.0"?><html xmlns:s="urn:iso:std:iso:20022:tech"><p>Split</p></html>',
    ],
)
def test_other_files_are_no_messages(text):
    assert not is_message(text.encode())


REFUSALS = [
    (mt("BIDS"), r"BIDS \(repurchase offer\)"),
    (xml("REDM"), "REDM .*redemption"),
    (MT_DIVIDEND.replace("I564", "I566"), "MT566 .*confirmation"),
    (block("DVCA", sequence("CACONF")), "MT566"),
    (xml("DVCA").replace(".031", ".036").replace("CorpActnNtfctn", "Conf"), "seev.036"),
    (MT_DIVIDEND * 2, "2 messages"),
    (block("DLST") + "\n" + block("DLST"), "2 messages"),
    (xml_dividend() * 3, "3 messages"),
    (xml("DLST").replace("001.15", "001.15" * 100), "namespace"),
    (ACK, "acknowledgement"),
    (HEADER + block("DLST"), "cut short"),
    (xml_dividend()[:-30], "cut short"),
]


@pytest.mark.parametrize(("text", "cause"), REFUSALS, ids=[each[1] for each in REFUSALS])
def test_refusals_name_the_cause(text, cause):
    assert is_message(text.encode())
    with pytest.raises(ReadError, match=cause):
        read(text)


def test_an_entity_is_never_resolved(tmp_path):
    file = tmp_path / "entity.txt"
    file.write_text("EV8")
    doctype = f'<!DOCTYPE Document [<!ENTITY key SYSTEM "{file.as_uri()}">]>'
    with pytest.raises(ReadError, match="DOCTYPE"):
        read(doctype + xml_dividend().replace("EV7", "&key;"))


def test_an_oversized_file_is_refused():
    with pytest.raises(ReadError, match="20 MB, the limit"):
        read_source(HEADER.encode() + b" " * NOTICE_BYTES)


def test_shared_cases():
    cases = sorted(shared("cases/messages").glob("*.json"))
    assert cases
    for path in cases:
        case = json.loads(path.read_text())
        content = (path.parent / case["file"]).read_bytes()
        assert is_message(content)
        if "refuse" in case:
            with pytest.raises(ReadError, match="|".join(case["refuse"])):
                read_message(content)
            continue
        result = read_message(content).to_json()
        result["event"] = {term: result["event"][term] for term in case["expect"]["event"]}
        assert {key: result[key] for key in case["expect"]} == case["expect"], path.name


@pytest.mark.parametrize(
    ("name", "code"), [("after_ack", "not_read"), ("two_gross_rates", "conflicting_terms")]
)
def test_shared_dividends_without_a_sound_rate(name, code):
    reading = read_message(shared(f"messages/public/mt564_dvca_{name}.fin").read_bytes())
    assert (reading.event, reading.ordinary_dividend.amount) == (None, None)
    assert code in codes(reading)


SCRAPS = st.binary(max_size=4) | st.sampled_from(
    [b"0", b"-", b"9" * 40, b"e999", b",", b"/", b"\n", b"-}", b":16S:", b"<a/>", b"&x;"]
)


@seed(564)
@settings(max_examples=400, deadline=None, database=None)
@given(st.sampled_from(EVENTS), st.data())
def test_mutated_messages_raise_only_read_errors(event, data):
    content = event[0].encode()
    for _ in range(data.draw(st.integers(1, 3))):
        at = data.draw(st.integers(0, len(content)))
        content = content[:at] + data.draw(SCRAPS) + content[at + data.draw(st.integers(0, 6)) :]
    is_message(content)
    with suppress(ReadError):
        reading = read_message(content)
        if reading.event:
            EVENT_TYPES[reading.event["type"]].parse(reading.event)
        json.dumps(reading.to_json())
        assert all(
            0 <= start <= end <= len(reading.text) for start, end in reading.origins.values()
        )


@pytest.mark.parametrize(
    ("lines", "company"),
    [
        ("CUSIP 000000AB1\nREIGER NV", "REIGER NV"),
        ("SEDOL: B000AB1\n/TS/RGR NA\nTICKER RGR\nREIGER NV\nORD", "REIGER NV"),
        ("000000AB1\n/NAME/REIGER NV", "REIGER NV"),
        (f"ISIN {OWN} REIGER NV", "REIGER NV"),
        ("WKN A0B1C2", None),
        ("QUICK RESTAURANTS SA", "QUICK RESTAURANTS SA"),
        ("888 REIGER PLC", "888 REIGER PLC"),
    ],
)
def test_a_local_identifier_is_no_company(lines, company):
    assert read(mt("DLST").replace(f"ISIN {OWN}\n/NL/123\nREIGER NV", lines)).company == company


@pytest.mark.parametrize(
    ("text", "places"),
    [
        (MT_DIVIDEND, ["field 35B", "field 98A::XDTE", "field 92F::GRSS", "the message"]),
        (
            xml_dividend(),
            ["element ISIN", "element ExDvddDt", "element GrssDstrbtnRate", "the message"],
        ),
    ],
)
def test_each_value_says_where_it_is_from(text, places):
    reading = read(text)
    names = ("isin", "effective_date", "event.special_dividend", "currency")
    assert [reading.grounds[name] for name in names] == [f"From {each}" for each in places]
    assert reading.origins.keys() <= reading.grounds.keys()
