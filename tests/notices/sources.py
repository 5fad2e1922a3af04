"""Sources for a notice: messages for the reader, and readings that the test lays down."""

from castaff.notices.models import Source
from castaff.readers.reading import Reading
from tests.examples import ACME, EFFECTIVE


def attach(notice, content=b"", **read):
    return Source.objects.create(
        notice=notice,
        name="letter.txt",
        content=content,
        proposal=Reading(**read).model_dump(mode="json"),
        added_by=notice.owner,
    )


def mt564(event, details, terms, isin=ACME.isin, day=EFFECTIVE, function="NEWM"):
    return (
        f":16R:GENL\n:20C::CORP//EV1\n:23G:{function}\n:22F::CAEV//{event}\n:22F::CAMV//MAND\n"
        f":16S:GENL\n:16R:USECU\n:35B:ISIN {isin}\nACME\n:16S:USECU\n"
        f":16R:CADETL\n:98A::XDTE//{day:%Y%m%d}\n{details}:16S:CADETL\n"
        f":16R:CAOPTN\n:13A::CAON//001\n{terms}:16S:CAOPTN\n"
    )


def dividend(amount, kind="SPEC", **more):
    cash = f":22F::CAOP//CASH\n:92F::GRSS//EUR{amount}\n"
    return mt564("DVCA", f":22F::DIVI//{kind}\n", cash, **more)


def paste(client, text):
    return client.post("/notices/new/", {"text": text}, follow=True)
