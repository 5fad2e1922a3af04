"""An upload's steps: preview, answer and commit in the browser, or all at once from a script."""

from collections.abc import Collection
from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from castaff.accounts.models import Role, User
from castaff.documents.snapshot import digest
from castaff.errors import RefusedError
from castaff.imports import running, sources
from castaff.imports.models import Upload, UploadState
from castaff.jobs import queue
from castaff.jobs.models import Job
from castaff.readers.file_names import stored_name
from castaff.readers.tables import Options

CHECK, IMPORT = "check_upload", "import_upload"
WAITING = (UploadState.UNCLEAR, UploadState.REFUSED, UploadState.READY)
KEPT_FOR = timedelta(days=7)


def require_importer(user: User) -> None:
    user.require(Role.PREPARER, Role.ADMINISTRATOR)


def _create(
    user: User | None, kind: str, name: str, content: bytes, options: Options, *, keep: bool
) -> Upload:
    return Upload.objects.create(
        kind=kind,
        name=stored_name(name),
        content=content if keep else b"",
        sha256=digest(content),
        options=options.to_json(),
        uploaded_by=user,
    )


@transaction.atomic
def preview(*, user: User, kind: str, name: str, content: bytes, options: Options) -> Upload:
    require_importer(user)
    abandoned = Upload.objects.filter(uploaded_at__lt=timezone.now() - KEPT_FOR, state__in=WAITING)
    abandoned.exclude(content=b"").update(content=b"", excerpt=None, state=UploadState.REFUSED)
    upload = _create(user, kind, name, content, options, keep=True)
    queue.enqueue(CHECK, upload.pk, user=user)
    return upload


def import_now(
    *,
    user: User | None,
    kind: str,
    name: str,
    content: bytes,
    options: Options,
    commit: bool = True,
    save_as: str = "",
) -> Upload:
    """For a script. With no user it runs on the server's own authority."""
    if user:
        require_importer(user)
    if save_as:
        sources.check_name(save_as, kind)
    upload = _create(user, kind, name, content, options, keep=False)
    running.run(upload, content, user=user, commit=commit)
    if save_as and upload.state == UploadState.IMPORTED:
        with transaction.atomic():
            sources.save(upload, save_as, user=user)
    if upload.state in (UploadState.READY, UploadState.UNCLEAR):
        # Its content was not kept, so nobody could take it further in the browser.
        Upload.objects.filter(pk=upload.pk).delete()
    return upload


@transaction.atomic
def remap(upload: Upload, *, user: User, kind: str, options: Options) -> None:
    """Check the whole file again, under another mapping."""
    _claim(upload, user, WAITING, UploadState.CHECKING)
    # The source is looked for again only where that is what has changed.
    source = upload.source if options.source == upload.reader_options.source else ""
    Upload.objects.filter(pk=upload.pk).update(kind=kind, options=options.to_json(), source=source)
    queue.enqueue(CHECK, upload.pk, user=user)


def answer(upload: Upload, *, user: User, choice: str, options: Options) -> None:
    """`options` are the mapping so far."""
    if upload.state != UploadState.UNCLEAR or choice not in dict(upload.report.get("choices", ())):
        raise RefusedError("Choose one of the answers that this file now offers.")
    if (option := upload.report["option"]) == "kind":
        remap(upload, user=user, kind=choice, options=options)
    else:
        remap(upload, user=user, kind=upload.kind, options=options.answered(option, choice))


@transaction.atomic
def commit(upload: Upload, *, user: User, save_as: str = "") -> None:
    _claim(upload, user, [UploadState.READY], UploadState.IMPORTING)
    if save_as:
        sources.save(upload, save_as, user=user)
    queue.enqueue(IMPORT, upload.pk, user=user)


def _claim(upload: Upload, user: User, before: Collection[UploadState], after: UploadState) -> None:
    """Only as it was read: someone else may have changed its mapping since."""
    require_importer(user)
    as_read = Upload.objects.filter(pk=upload.pk, state__in=before, options=upload.options)
    if not as_read.exclude(content=b"").update(state=after):
        raise RefusedError("This file has moved on since the page was loaded.")


def job_of(upload: Upload) -> Job | None:
    kind = {UploadState.CHECKING: CHECK, UploadState.IMPORTING: IMPORT}.get(
        UploadState(upload.state)
    )
    return queue.latest(kind, upload.pk) if kind else None


@transaction.atomic
def retry(upload: Upload, *, user: User) -> None:
    require_importer(user)
    if job := job_of(upload):
        queue.enqueue(job.kind, upload.pk, user=user)


def work(job: Job) -> None:
    state = UploadState.IMPORTING if job.kind == IMPORT else UploadState.CHECKING
    if upload := Upload.objects.filter(pk=job.subject_id, state=state).first():
        job.report(5, "Reading the file")
        content, commit = bytes(upload.content), job.kind == IMPORT
        running.run(
            upload,
            content,
            user=job.requested_by,
            commit=commit,
            attended=True,
            progress=job.report,
        )
