"""Folders that are slow to fill. A run fills each once, for all of its workers."""

import fcntl
import os
import shutil
from pathlib import Path


def made_once(name, fill):
    """Copy from it, and leave it unchanged."""
    folder = Path(os.environ["CASTAFF_TEST_RUN_FOLDER"], name)
    with folder.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not folder.exists():
            draft = folder.with_suffix(".draft")
            shutil.rmtree(draft, ignore_errors=True)
            draft.mkdir()
            fill(draft)
            draft.rename(folder)
    return folder
