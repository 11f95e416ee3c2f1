"""Advice where Qt cannot start. Left to itself it gives a traceback, or aborts. Nothing here imports Qt."""

import importlib.util
import re
import sys
from pathlib import Path

# What the window loads on Linux, under PySide6/Qt.
_PARTS = ("lib/libQt6Widgets.so.6", "plugins/platforms/libqxcb.so")
_PACKAGES = {
    "apt": "libegl1 libgl1 libdbus-1-3 libfontconfig1 libglib2.0-0 libx11-xcb1 libxkbcommon-x11-0"
    " libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-randr0 libxcb-shape0 libxcb-xfixes0",
    "dnf": "libglvnd-egl libglvnd-glx dbus-libs fontconfig glib2 libX11-xcb libxkbcommon-x11 xcb-util-cursor"
    " xcb-util-wm xcb-util-keysyms",
}


def advice(cause: str) -> str:
    """`cause` is what Python or Qt said."""
    missing = re.search(r"(lib[\w.+-]+): cannot open shared object", f"{cause} {_what_will_not_load()}")
    without = "`floorapp --help` lists the commands that need no window."
    if missing is None:
        return f"The window cannot be opened. Check the display. Qt says: {cause.strip()}\n{without}"
    return "\n".join(
        (
            f"The window needs the system library {missing[1]}, which is missing. To install all it needs:",
            f"  Debian, Ubuntu:  sudo apt install {_PACKAGES['apt']}",
            f"  Fedora, RHEL:    sudo dnf install {_PACKAGES['dnf']}",
            without,
        )
    )


def _what_will_not_load() -> str:
    import ctypes

    spec = importlib.util.find_spec("PySide6")
    if sys.platform == "linux" and spec and spec.origin:
        for part in _PARTS:
            try:
                ctypes.CDLL(str(Path(spec.origin).parent / "Qt" / part))
            except OSError as error:
                return "" if part in str(error) else str(error)
    return ""
