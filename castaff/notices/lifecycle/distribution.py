"""Which members a document concerns, and the message that takes it to them."""

from collections.abc import Iterable

from django.conf import settings

from castaff.accounts.models import User
from castaff.documents.days_and_places import long_day
from castaff.documents.models import Issuer
from castaff.documents.render import file_name
from castaff.mail import outbox
from castaff.mail.models import Mail, Recipient
from castaff.notices.models import Document


def distribute(document: Document) -> None:
    """Call it in the transaction that issues the document."""
    mail = mail_of(document)
    if not settings.MAIL_IS_ON:
        mail.unsent_because = "mail was off"
    elif addresses := audience_of(document):
        send(document, mail, addresses)
        return
    elif Issuer.load().members:
        mail.unsent_because = f"no member was listed for {' or '.join(markets_of(document))}"
    else:
        mail.unsent_because = "the distribution list was empty"
    mail.save(update_fields=["unsent_because"])


def send(
    document: Document, mail: Mail, addresses: Iterable[str], *, user: User | None = None
) -> None:
    Mail.objects.filter(pk=mail.pk).update(attachment=document.file("pdf"))
    outbox.address(mail, addresses, user=user)


def mail_of(document: Document) -> Mail:
    """Made, with no recipient, if there is none yet."""
    notice, issuer = document.notice, Issuer.load()
    effective = ""
    if notice.is_event:
        day = document.submission.brief_snapshot.case.effective_date
        effective = f"Effective date: {long_day(day) or 'to be announced'}\n"
    fields = {
        "key": f"distribution-{document.pk}",
        "subject": f"{document.title}: {notice}",
        "body": f"{issuer} has issued {document.title}, which is attached.\n\n{notice}\n"
        f"{effective}\n{issuer.contacts}\n",
        "hidden": True,
        "attachment_name": file_name(document.number, "pdf"),
    }
    return Mail.objects.get_or_create(document_id=document.pk, defaults=fields)[0]


def audience_of(document: Document) -> list[str]:
    """Its markets' members, and whoever had a document that it changes, listed or not."""
    markets = markets_of(document)
    members = [each.address for each in Issuer.load().members if each.wants(markets)]
    earlier = [each.pk for each in _changed_by(document)]
    told = Recipient.objects.reached().filter(mail__document_id__in=earlier)
    return outbox.distinct([*told.values_list("address", flat=True), *members])


def markets_of(document: Document) -> list[str]:
    """Those of its contracts, and not the one on which the share trades."""
    notice, submission = document.notice, document.submission
    if notice.is_settlement:
        return submission.sheet.markets
    markets = set(notice.contracts.values_list("market", flat=True))
    if notice.is_repair:
        markets.add(submission.repair.market)
    else:
        # A correction that drops a market's contract is news to that market above all.
        for each in (document, *_changed_by(document)):
            facts = each.submission.brief_snapshot.facts
            markets.update([facts.market], (contract.market for contract in facts.contracts))
    return sorted(markets - {""})


def _changed_by(document: Document) -> list[Document]:
    notice, submission = document.notice, document.submission
    if notice.is_repair:
        cited = submission.repair.documents
        titles = {each.title for each in cited}
        on_notices = Document.objects.filter(notice__in={each.notice_id for each in cited})
        return [each for each in on_notices if each.title in titles]
    earlier = notice.documents.filter(pk__lt=document.pk)
    if notice.is_settlement:
        # A day's Settlement Notices stand side by side. Only a correction changes one.
        replaced = {each.replaces.number for each in submission.sheet.series if each.replaces}
        earlier = earlier.filter(number__in=replaced)
    return list(earlier)
