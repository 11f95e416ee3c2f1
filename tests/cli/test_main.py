import subprocess
import sys

from floorapp.shipped import resource


def test_output_that_nobody_reads_ends_quietly():
    command = [sys.executable, "-m", "floorapp", "replay", str(resource("replays", "pace.toml"))]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as running:
        running.stdout.close()
        assert (running.stderr.read(), running.wait()) == (b"", 141)
