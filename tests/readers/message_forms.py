"""Invented MT564 and seev.031 messages, built from their parts."""

from castaff.readers.messages import read_message

OWN, OTHER, THIRD = "NL00TEST0046", "NL00TEST0053", "NL00TEST0061"
HEADER = "{1:F01DESKNL2AAXXX0000000000}{2:I564BANKNL2AXXXXN}{4:\n"
ACK = "{1:F21DESKNL2AAXXX0000000000}{4:{177:2503031200}{451:0}}"
SPECIAL, REGULAR = ":22F::DIVI//SPEC", ":22F::DIVI//REGR"


def sequence(name, *lines):
    return "\n".join([f":16R:{name}", *filter(None, lines), f":16S:{name}"])


def option(kind, *lines):
    return sequence("CAOPTN", f":22F::CAOP//{kind}", *lines)


def shares(isin, *lines):
    return sequence("SECMOVE", ":22H::CRDB//CRED", f":35B:ISIN {isin}\nMEEUW NV", *lines)


def cash(*lines):
    return sequence("CASHMOVE", ":22H::CRDB//CRED", *lines)


def block(code, *options, details="", function="NEWM", isin=OWN):
    general = [":20C::CORP//EV7", f":23G:{function}", f":22F::CAEV//{code}"]
    return "\n".join(
        [
            sequence("GENL", *general, ":98C::PREP//20250303120000"),
            sequence("USECU", f":35B:ISIN {isin}\n/NL/123\nREIGER NV"),
            sequence("CADETL", ":98A::XDTE//20250414", details),
            *options,
        ]
    )


def mt(*args, **kwargs):
    return HEADER + block(*args, **kwargs) + "\n-}"


def tag(path, *content):
    names = path.split("/")
    return "".join([*(f"<{n}>" for n in names), *content, *(f"</{n}>" for n in names[::-1])])


def xml(code, *movements, details="", kind="CASH", day="<Dt>2025-04-14</Dt>"):
    share = tag("UndrlygScty/FinInstrmId", tag("ISIN", OWN), tag("Desc", "RÉIGER NV"))
    body = tag(
        "CorpActnNtfctn",
        tag("NtfctnGnlInf/NtfctnTp", "REPL"),
        tag("CorpActnGnlInf", tag("CorpActnEvtId", "EV7"), tag("EvtTp/Cd", code), share),
        tag("CorpActnDtls", tag("DtDtls/ExDvddDt", day), details),
        tag("CorpActnOptnDtls", tag("OptnTp/Cd", kind), *movements),
    )
    return f'<Document xmlns="urn:iso:std:iso:20022:tech:xsd:seev.031.001.15">{body}</Document>'


def xml_dividend(rate="GrssDstrbtnRate", **kwargs):
    movement = tag(f"CshMvmntDtls/RateAndAmtDtls/{rate}", '<Amt Ccy="EUR">1.25</Amt>')
    return xml("DVCA", movement, details=tag("DvddTp/Cd", "SPEC"), **kwargs)


def xml_shares(rate, received, held):
    ratio = tag(f"RateDtls/{rate}/QtyToQty", tag("Qty1", received), tag("Qty2", held))
    return tag("SctiesMvmntDtls", tag("SctyDtls/FinInstrmId/ISIN", OTHER), ratio)


def read(text):
    return read_message(text.encode())


def terms(reading):
    return " ".join(f"{k}={v}" if k != "type" else v for k, v in reading.event.items() if v)


def codes(reading):
    return {warning.code for warning in reading.warnings}


PAYS = option("CASH", cash(":92F::GRSS//EUR1,25"))
PRICE = ":90B::PRPP//ACTU/EUR4,"
MT_DIVIDEND = mt("DVCA", PAYS, details=SPECIAL)
RIGHTS = THIRD


def distribution(follows="EXRI", *more):
    two_each = option("SECU", shares(RIGHTS, ":92D::ADEX//2,/1,"), *more)
    return mt("RHDI", two_each, details=follows and f":22F::RHDI//{follows}")


def exercise(isin=RIGHTS, buys=OWN, link=""):
    text = mt("EXRI", option("EXER", shares(buys, ":92D::NEWO//3,/7,"), PRICE), isin=isin)
    text = text.replace("EV7", "EV8").replace("XDTE//20250414", "EFFD//20250502")
    return text.replace(":16S:GENL", f"{link}\n:16S:GENL") if link else text
