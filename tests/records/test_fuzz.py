"""`verify` on damaged and hostile files, under a cap on memory and time: a verdict or a clear error."""

import json
import random
import re
import subprocess
import sys
import zlib
from io import BytesIO
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from floorapp.records import hanko, pdf, signing
from floorapp.records.checking import check
from tests.records import specimens

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")

FORMATS = Path(__file__).parents[1] / "formats"
RECORDS = ("timestamped-1.pdf", "ruling-1.pdf", "panel-1.pdf", "dispute-1.pdf", "rulebooks-1/batch.pdf")
CAPPED = """
import contextlib, io, json, pathlib, resource, signal, sys, traceback
from floorapp.cli.main import main

def too_slow(*_):
    raise KeyboardInterrupt("it took more than 20 seconds of processor time")

resource.setrlimit(resource.RLIMIT_DATA, (2 * 2**30, 2 * 2**30))
signal.signal(signal.SIGPROF, too_slow)
results = {}
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    signal.setitimer(signal.ITIMER_PROF, 20)
    with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()) as said:
        try:
            results[path.name] = main(["verify", str(path), "--trust", sys.argv[2]]), said.getvalue()[:500]
        except BaseException:
            results[path.name] = None, traceback.format_exc()[-1500:]
print(json.dumps(results))
"""
ODD = (None, True, -1, 10**30, 1e308, "", "9" * 5000, "\ud800", [], [[]], {}, {"format": 99})


def damaged(content, chance):
    at = chance.randrange(len(content))
    numbers = list(re.finditer(rb"\d+", content))
    number, other = chance.choice(numbers), chance.randrange(len(content))
    odd = chance.choice([b"0", b"-1", b"9" * 12, b"1", b"2"]).rjust(len(number[0]))
    return chance.choice(
        [
            content[:at],
            content[:at] + chance.randbytes(8) + content[at + 8 :],
            content[:at] + content[other : other + 200] + content[at:],
            content[: number.start()] + odd + content[number.end() :],
        ]
    )


def with_an_odd_value(value, chance):
    """The same JSON, but for one value at any depth. An entry's body is JSON in a string."""
    if isinstance(value, str) and value.startswith("{"):
        return json.dumps(with_an_odd_value(json.loads(value), chance))
    if not isinstance(value, dict | list) or not value or chance.random() < 0.1:
        return chance.choice(ODD)
    key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
    changed = value.copy()
    changed[key] = with_an_odd_value(value[key], chance)
    return changed


def repacked(files):
    with ZipFile(out := BytesIO(), "w", ZIP_DEFLATED) as bundle:
        for name, content in files.items():
            bundle.writestr(name, content)
    return out.getvalue()


def fuzzed(count, key):
    chance = random.Random(count)
    records = [(FORMATS / name).read_bytes() for name in RECORDS]
    evidence = [check(one, ()).attachments for one in records[1:]]
    blank = pdf.render(specimens.document(signers=("Official",), summary=(), body=()))
    with ZipFile(FORMATS / "bundle-1.zip") as bundle:
        files = {name: bundle.read(name) for name in bundle.namelist()}
    for _ in range(count):
        yield damaged(chance.choice(records), chance)
        yield damaged((FORMATS / "bundle-1.zip").read_bytes(), chance)
        name = chance.choice([name for name in files if name.endswith(".json")])
        yield repacked(files | {name: json.dumps(with_an_odd_value(json.loads(files[name]), chance))})
        attached = chance.choice(evidence)  # anyone can sign what they like, under a root of their own
        odd = json.dumps(with_an_odd_value(json.loads(attached["evidence.json"]), chance)).encode()
        yield signing.sign(signing.prepare(blank, attached | {"evidence.json": odd}), key, specimens.NOW)


def hostile(key):
    blank = pdf.render(specimens.document(signers=("Official",), summary=(), body=()))
    for evidence in (b"[" * 100_000, b'{"format": 1, "kind": "ruling", "mark": "", "log": []}', b"\xff"):
        yield signing.sign(signing.prepare(blank, {"evidence.json": evidence}), key, specimens.NOW)
    writer = hanko.IncrementalPdfFileWriter(BytesIO(signing.prepare(blank, {"evidence.json": b""})))
    packer = zlib.compressobj()
    block = packer.compress(bytes(2**24)) + packer.flush(zlib.Z_FULL_FLUSH)
    again = packer.compress(bytes(2**24)) + packer.flush(zlib.Z_FULL_FLUSH)
    filters = {hanko.generic.NameObject("/Filter"): hanko.generic.NameObject("/FlateDecode")}
    held = writer.root["/Names"]["/EmbeddedFiles"]["/Names"][1]["/EF"]
    held["/F"] = writer.add_object(hanko.generic.StreamObject(filters, encoded_data=block + again * 255))
    writer.update_container(held)
    writer.write(bomb := BytesIO())  # 4 GiB of zeros
    yield signing.fill_box(bomb.getvalue(), 1, 1, key, specimens.NOW)
    record = (FORMATS / "ruling-1.pdf").read_bytes()
    last = int(re.findall(rb"startxref\s+(\d+)", record)[-1])
    yield record[:last] + re.sub(rb"/Prev \d+", b"/Prev %d" % last, record[last:])
    yield b"%PDF-1.7\n1 0 obj\n" + b"[" * 200_000 + b"\nstartxref\n9\n%%EOF\n"
    yield repacked({"cover.pdf": record, "manifest.json": b"[" * 100_000})
    yield from (b"", b"PK", b"%PDF-")


def verdicts(inputs, folder, root):
    (folder / "inputs").mkdir()
    (folder / "root.pem").write_bytes(root)
    for number, content in enumerate(inputs):
        (folder / "inputs" / f"{number:04}").write_bytes(content)
    command = [sys.executable, "-c", CAPPED, folder / "inputs", folder / "root.pem"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.parametrize("count", [4, pytest.param(100, marks=pytest.mark.long)])
def test_verify_ends_every_damaged_file_with_a_reason(count, first, tmp_path):
    """None can pass, since their signers' root is not the one that is trusted."""
    inputs = [*hostile(first), *fuzzed(count, first)]
    results = verdicts(inputs, tmp_path, specimens.authority().root_pem)
    assert len(results) == len(inputs)
    assert {name: said for name, (status, said) in results.items() if status not in (1, 2) or not said} == {}
