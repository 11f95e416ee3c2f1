"""Every kind of trade report, put to QuickFIX's own parser and its FIX 4.4 dictionary."""

import os
import shutil
import subprocess
from dataclasses import replace
from decimal import Decimal as D
from pathlib import Path

import pytest

from floorapp.desk.changes.sending import Engine, Firm, Sending
from floorapp.desk.outbox.reports import Report, fix_file
from floorapp.market.series import parse_series
from floorapp.market.times import parse_time
from floorapp.rules.determination import Adjust, Bust
from floorapp.rules.request import Party, Role
from tests.desk.outbox.servers import reports_in

TIME = parse_time("2025-01-08 10:15:00.123456789")
PARTIES = Party(Role.CUSTOMER, "Firm A"), Party(Role.ROT, "Fïrm\x01B\n")
BUST = Report(
    "C-1", "C", "PHLX", parse_series("XYZ 2025-02-21 C 25"), 100, TIME, D("4.00"), 50, PARTIES, Bust(50)
)
ADJUSTED = replace(BUST, outcome=Adjust(D("2.85"), 50), order="C-ORDER-1")
IN_PART = replace(BUST, outcome=Bust(40), parties=(PARTIES[0], Party(Role.ROT)))
STOCK = replace(BUST, instrument="XYZ", multiplier=None)
REPORTS = [BUST, ADJUSTED, IN_PART, STOCK, BUST.reversal("D"), ADJUSTED.reversal("D"), IN_PART.reversal("D")]
VALIDATOR = """
#include <iostream>
#include <quickfix/DataDictionary.h>
#include <quickfix/Message.h>
int main(int, char** arguments) {
    FIX::DataDictionary dictionary(arguments[1]);
    for (std::string line; std::getline(std::cin, line);) {
        try {
            dictionary.validate(FIX::Message(line, dictionary, true));
            std::cout << "valid\\n";
        } catch (std::exception& error) {
            std::cout << error.what() << "\\n";
        }
    }
}
"""


def written(reports, again=False):
    sending = Sending(firms={"firm a": Firm("Firm A", party_id="0123")})
    return fix_file(reports, Engine("", "FLOORAPP", "ENGINE"), sending, TIME, again)


def test_a_report_gives_the_trade_as_it_is_to_stand(tmp_path):
    (tmp_path / "file").write_bytes(written(REPORTS))
    reports = reports_in(tmp_path / "file")
    assert [" ".join(one[tag] for tag in ("487", "856", "150", "32", "31")) for one in reports] == [
        *("1 6 H 50 4.00", "2 5 G 50 2.85", "2 5 G 10 4.00", "1 6 H 50 4.00"),
        *("4 0 F 50 4.00", "4 5 G 50 4.00", "4 5 G 50 4.00"),
    ]
    assert [reports[0][tag] for tag in ("60", "448", "48")] == [
        "20250108-15:15:00.123",
        "0123",
        BUST.instrument.occ,
    ]


@pytest.mark.long
def test_quickfix_accepts_each_of_them(tmp_path):
    dictionary = os.environ.get("FLOORAPP_FIX44", "")
    if not (dictionary and shutil.which("g++") and Path("/usr/include/quickfix").is_dir()):
        pytest.skip("it needs g++, libquickfix-dev, and QuickFIX's FIX44.xml named in FLOORAPP_FIX44")
    (tmp_path / "validate.cpp").write_text(VALIDATOR)
    build = ["g++", "-std=c++14", "-w", "validate.cpp", "-lquickfix", "-o", "validate"]
    subprocess.run(build, cwd=tmp_path, check=True, timeout=300)
    content = (
        written(REPORTS) + written([BUST], again=True) + written([BUST]).replace(b"\x0154=1", b"\x0154=2")
    )
    run = subprocess.run([tmp_path / "validate", dictionary], input=content, capture_output=True, timeout=60)
    *sound, spoilt = run.stdout.decode().splitlines()
    assert (sound, "CheckSum" in spoilt) == (["valid"] * 8, True)
