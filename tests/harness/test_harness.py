import os
import subprocess
import sys
from pathlib import Path

import pytest


def harness(name, *arguments):
    command = [sys.executable, "-m", f"tests.harness.{name}", *arguments]
    done = subprocess.run(command, cwd=Path(__file__).parents[2], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_killed_process_loses_no_act_and_leaves_no_half_record():
    assert "12 kills with seed 5" in harness("kills", "12", "--seed", "5")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no limit on the size of a process's files")
def test_full_disk_refuses_each_step_in_words_and_loses_nothing():
    said = harness("full_disk")
    assert "opening: " in said
    assert "disk is not full" in said
