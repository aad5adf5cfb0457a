"""The version, from the time of the last commit, so that every later commit is an upgrade.

A count of commits, or the distance from a tag, would be wrong in a shallow clone. The build runs
this file by itself, so it imports nothing from the package.
"""

import contextlib
import subprocess
from datetime import UTC, datetime
from importlib import metadata
from pathlib import Path

SERIES = "0.2"
_ARCHIVED = "$Format:%ct %H$"  # git archive fills this in
_ROOT = Path(__file__).resolve().parents[2]


def of_source() -> str:
    """Like 0.2.20261221.93005+g1a2b3c4, or the bare series for a copy that knows no commit."""
    stamp = _ARCHIVED
    if (_ROOT / ".git").exists():
        command = ["git", "log", "-1", "--no-show-signature", "--format=%ct %H"]
        with contextlib.suppress(OSError, subprocess.CalledProcessError):
            stamp = subprocess.check_output(
                command, cwd=_ROOT, stderr=subprocess.DEVNULL, text=True
            )
    seconds, _, commit = stamp.partition(" ")
    if not seconds.isdigit():
        return SERIES
    made = datetime.fromtimestamp(int(seconds), UTC)
    return f"{SERIES}.{made:%Y%m%d}.{int(f'{made:%H%M%S}')}+g{commit[:7]}"


def in_use() -> str:
    """A checkout may have moved on since it was installed."""
    if not _is_checkout():
        with contextlib.suppress(metadata.PackageNotFoundError):
            return metadata.version("robeda-nb")
    return of_source()


def _is_checkout() -> bool:
    return (_ROOT / ".git").exists() and (_ROOT / "notebooks").is_dir()
