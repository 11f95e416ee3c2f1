"""A program's window on a private X server, worked by real key presses and watched from outside."""

import os
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

from PIL import ImageGrab

PATIENCE = 120  # seconds: only a failure waits this long
TABS, PAGE = (0, 0, 700, 40), (0, 50, 1366, 768)  # both leave out the clock, which never stands still


@contextmanager
def x_server():
    """Gives the display's name. Xvfb picks a free one, and tells it once it is listening."""
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


class Screen:
    def __init__(self, display, process, folder):
        self.display, self.process, self.folder = display, process, folder

    def xdotool(self, *arguments):
        environment = {"PATH": os.environ["PATH"], "DISPLAY": self.display}
        done = subprocess.run(["xdotool", *arguments], env=environment, capture_output=True, timeout=PATIENCE)
        return done.stdout.decode().strip()

    def picture(self, part=PAGE):
        return ImageGrab.grab(part, xdisplay=self.display).tobytes()

    def wait_for(self, what, condition):
        give_up = time.monotonic() + PATIENCE
        while not (found := condition()):
            stopped = self.process.poll() is not None or any(self.folder.glob("*/floorapp.log"))
            if stopped or time.monotonic() > give_up:
                ImageGrab.grab(xdisplay=self.display).save(self.folder / "screen.png")
                said = [path.read_text("utf-8") for path in self.folder.rglob("*.log") if path.is_file()]
                raise AssertionError(f"Waited in vain for {what}. See {self.folder / 'screen.png'}. {said}")
            time.sleep(0.05)
        return found

    def take_focus(self):
        """There is no window manager to give it."""
        search = ("search", "--onlyvisible", "--name", "^Floorapp$")
        self.xdotool("windowfocus", "--sync", self.wait_for("the window", lambda: self.xdotool(*search)))
        self.settle()

    def settle(self):
        """Waits until the program is all but asleep. A thread that waits for a busy core counts as awake."""
        looks = []

        def asleep():
            looks.append(self._awake())
            return len(looks) >= 12 and sum(looks[-12:]) <= 3 and not any(looks[-3:])

        self.wait_for("the program to come to rest", asleep)

    def _awake(self):
        try:
            threads = Path(f"/proc/{self.process.pid}/task").glob("*/stat")
            return any(path.read_text("utf-8").rpartition(") ")[2][0] in "RD" for path in threads)
        except OSError:  # a thread has just ended
            return True

    def press(self, *keys):
        before = self.picture()
        self.xdotool("key", *keys)
        self.wait_for(f"an answer to {' '.join(keys)}", lambda: self.picture() != before)
        self.settle()

    def has_loaded(self, library):
        return library in Path(f"/proc/{self.process.pid}/maps").read_text("utf-8")
