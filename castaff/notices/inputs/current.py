"""A notice's inputs as they are now, with the snapshots that they make."""

from functools import cached_property

from castaff.documents.snapshot import Snapshot, digest
from castaff.notices.inputs.gathering import Gathering
from castaff.notices.inputs.snapshots import announcement_of, snapshot_of


class Inputs(Gathering):
    @cached_property
    def snapshot(self) -> Snapshot:
        return snapshot_of(self, package=bool(self.notice.in_package_scenario))

    @cached_property
    def snapshot_text(self) -> str:
        return self.snapshot.to_text()

    @cached_property
    def fingerprint(self) -> str:
        return digest(self.snapshot_text)

    @cached_property
    def announcement(self) -> Snapshot:
        return announcement_of(self)
