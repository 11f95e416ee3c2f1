"""Telling whether a file is on a network share, where SQLite's locks cannot be trusted."""

import re
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path, PurePath, PurePosixPath, PureWindowsPath

from floorapp.errors import Refused

_REMOTE = re.compile(
    r"(fuse\.)?(nfs4?|cifs|smb3?|smbfs|afpfs|afs|ncpfs|webdav|davfs2?|sshfs|ceph|glusterfs|lustre|gpfs"
    r"|rclone|s3fs|gvfsd-fuse|vboxsf|vmhgfs-fuse)"
)
_DRIVE_REMOTE = 4


def refuse_share(path: Path) -> None:
    if kind := _share_kind(path):
        raise Refused(
            f"{path} is on a network share ({kind}). SQLite's locks do not work across a network, so cases "
            "could be lost. Keep the desk on this workstation's own disk, or share it through PostgreSQL."
        )


def _share_kind(path: Path) -> str | None:
    try:
        if sys.platform == "win32":
            import ctypes

            if is_unc(PureWindowsPath(path)) or is_unc(PureWindowsPath(path.resolve())):
                return "a UNC path"
            remote = ctypes.windll.kernel32.GetDriveTypeW(path.resolve().anchor) == _DRIVE_REMOTE
            return "a mapped drive" if remote else None
        return remote_kind(path.resolve(), _mounts())
    except (OSError, subprocess.SubprocessError):
        return None


def _mounts() -> list[tuple[str, str]]:
    if sys.platform == "darwin":
        listing = subprocess.run(["/sbin/mount"], capture_output=True, timeout=5, check=True).stdout
        return macos_mounts(listing.decode(errors="replace"))
    return linux_mounts(Path("/proc/self/mounts").read_text("utf-8", errors="surrogateescape"))


def is_unc(path: PureWindowsPath) -> bool:
    drive = path.drive.upper()
    return drive.startswith("\\\\?\\UNC") or (drive[:2] == "\\\\" and drive[2:4] not in ("?\\", ".\\"))


def linux_mounts(listing: str) -> list[tuple[str, str]]:
    rows = re.findall(r"^\S+ (\S+) (\S+)", listing, re.MULTILINE | re.ASCII)
    return [(re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), at), kind) for at, kind in rows]


def macos_mounts(listing: str) -> list[tuple[str, str]]:
    return re.findall(r" on (/.*) \(([^,()]+)[^()]*\)$", listing, re.MULTILINE)


def remote_kind(path: PurePath, mounts: Iterable[tuple[str, str]]) -> str | None:
    """The innermost mount decides, and of two at one place, the later."""
    above = [(at, kind) for at, kind in mounts if PurePosixPath(path).is_relative_to(at)]
    kind = max(reversed(above), key=lambda mount: len(mount[0]), default=("", ""))[1]
    return kind if _REMOTE.fullmatch(kind) else None
