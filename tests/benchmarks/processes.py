"""Times a whole process, and finds its peak memory. Linux and macOS."""

import os
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from statistics import median

FLOORAPP = [sys.executable, "-m", "floorapp"]


@dataclass(frozen=True)
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str

    def __str__(self):
        return f"{self.seconds:6.2f} s {self.cpu_seconds:6.2f} s of CPU {self.megabytes:6.0f} MB"


def run(command, desk):
    environment = os.environ | {"FLOORAPP_HOME": str(desk)}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)  # an installed program is not compiled afresh each time
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        output.seek(0)
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Run(seconds, usage.ru_utime + usage.ru_stime, peak / 1e6, output.read())


def typical(runs):
    """The median times, and the highest peak."""
    seconds, cpu = median(each.seconds for each in runs), median(each.cpu_seconds for each in runs)
    return Run(seconds, cpu, max(each.megabytes for each in runs), runs[0].output)


def judged(results):
    """Prints each name, figure and target. Gives the exit status."""
    for name, figure, target in results:
        print(f"{name:<40}{figure:8.2f}  target {target:<5} {'met' if figure <= target else 'MISSED'}")
    return int(any(figure > target for _, figure, target in results))
