"""The parser on calls as they are spoken."""

import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest

from floorapp.desk.intake import doubts
from floorapp.desk.intake.filling import from_line
from floorapp.inputs.ticket.line import parse_ticket
from floorapp.market.prices import show

TODAY = date(2026, 1, 5)
CALLS = Path(__file__).with_name("calls.txt")


def labelled():
    meaning = ""
    for line in CALLS.read_text("utf-8").splitlines():
        if line.startswith("="):
            meaning = line[2:]
        elif line and not line.startswith("#"):
            yield line, meaning


def meaning_of(line):
    ticket = parse_ticket(line, TODAY, ["Acme Trading"])
    legs = ticket.legs or (ticket,)
    lacking = {name for leg in legs for name in leg.missing()} - {"time", "price" * ticket.is_order}
    questions = [*doubts.of_words(ticket, printed=False), *doubts.of_points(ticket, {}, ())]
    if (
        lacking
        or questions
        or ticket.problems
        or ticket.error is None
        or ticket.is_order != bool(ticket.legs)
    ):
        return "asked"

    def trade(leg):
        series, price = leg.proposed_series(), f" at {show(leg.price)}" if leg.price else ""
        verb = {"buy": "bought", "sell": "sold"}[leg.error]
        option = f"{series.root} {series.expiry} {series.right} {series.strike.normalize():f}"
        return f"{verb} {leg.size:,} {option}{price}"

    fields = (f"{key}={text}" for key, text in sorted(from_line(ticket).items()) if key != "error")
    nets = (f"net {show(net)}" for net in ticket.nets)
    return "; ".join(filter(None, (", ".join(map(trade, legs)), *nets, ticket.time_as_said(), *fields)))


def test_each_call_is_read_as_it_was_meant_or_is_asked_about():
    calls = dict(labelled())
    assert len(calls) >= 200
    assert {line: meaning_of(line) for line in calls if meaning_of(line) != calls[line]} == {}


def test_a_call_with_any_one_word_garbled_is_asked_about():
    for line, meaning in labelled():
        words = line.split()
        for at in range(len(words) if meaning != "asked" and '"' not in line else 0):
            spoiled = " ".join([*words[:at], f"{words[at]}#", *words[at + 1 :]])
            assert meaning_of(spoiled) == "asked", spoiled


FUZZ = """
import random, resource, sys
from datetime import date
from floorapp.inputs.ticket.line import LONGEST, parse_ticket

resource.setrlimit(resource.RLIMIT_AS, (2**29, 2**29))
resource.setrlimit(resource.RLIMIT_CPU, (int(sys.argv[3]), int(sys.argv[3])))
chance = random.Random(1)
lines = open(sys.argv[1], encoding="utf-8").read().splitlines()
words = sorted({word for line in lines for word in line.split()})
words += list('"\\t\\n\\0/-.,$@:٣ſ\\ud800') + ["9" * 40, "0"]
texts = [(piece * LONGEST)[:LONGEST] for word in words[:: int(sys.argv[4])] for piece in (word, word + " ")]
texts += [" " * LONGEST, "market" + " was" * 490, "1.60 bid" + " " * 1900, "sold calls " * 180, "x" * 10**7]
for _ in range(int(sys.argv[2])):
    said = chance.choice(lines).split() + chance.choice(lines).split() * chance.randrange(2)
    for _ in range(chance.randrange(5)):
        at = chance.randrange(len(said) + 1)
        said[at : at + chance.randrange(2)] = chance.choices(words, k=chance.randrange(3))
    texts.append(chance.choice(("", " ", " ", " ")).join(said)[: chance.randrange(200)])
for text in texts:
    ticket = parse_ticket(text, date(2026, 1, 5), ["Acme Trading", "(", "a|b"])
    for one in (ticket, *ticket.legs):
        str(one), one.assumed(), one.instant(), one.time_as_said(), one.proposed_series()
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are set by setrlimit")
@pytest.mark.parametrize(
    "size", [("3000", "60", "12"), pytest.param(("200000", "900", "1"), marks=pytest.mark.long)]
)
def test_no_line_raises_or_passes_a_cap_on_memory_or_time(size):
    run = subprocess.run(
        [sys.executable, "-c", FUZZ, CALLS, *size], capture_output=True, text=True, check=False
    )
    assert (run.returncode, run.stderr) == (0, "")
