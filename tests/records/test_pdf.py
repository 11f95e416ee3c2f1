from itertools import pairwise

import pytest

from floorapp.errors import BadInput
from floorapp.market.book import NO_PRICE
from floorapp.records import pages
from floorapp.records.document import Chart, Facts, Paragraph, Steps, Table, Tiles
from floorapp.records.layout import plotting
from floorapp.records.pdf import render
from tests.records.specimens import AWKWARD, LONG_FIRM, TRADED, document, picture


def texts(**changes):
    pdf = render(document(**changes))
    return [pages.page_text(pdf, at) for at in range(pages.page_count(pdf))]


def test_page_one_has_the_ruling_and_page_two_the_steps():
    one, two = texts()
    for words in ("was an Obvious Error", AWKWARD, LONG_FIRM, "Theoretical Price 1.60", "Floor Official"):
        assert words in one
    for words in ("1092(a)(i)", "Distance: 0.50", "Equal counts", "Unchecked", "not tested"):
        assert words in two


def test_every_page_has_the_mark_the_number_and_its_place():
    for number, text in enumerate(texts(mark="PRACTICE"), 1):
        assert all(words in text for words in ("PRACTICE", "PHLX-2004-0001", f"Page {number} of 2"))


def test_character_without_a_glyph_is_shown_as_its_code_point():
    assert "a[U+1F600]b[U+0000]c[U+D800]" in texts(headline="a\U0001f600b\x00c\ud800")[0]


def test_long_table_keeps_every_row_and_repeats_its_head():
    body = texts(body=(Table(("Exchange", "Bid"), tuple((f"row{at}", "1.50") for at in range(1000))),))[1:]
    assert all("Exchange" in text for text in body)
    assert [word for word in " ".join(body).split() if word[:3] == "row"] == [
        f"row{at}" for at in range(1000)
    ]


def test_cell_longer_than_a_page_loses_nothing():
    body = (Table(("A", "B"), (("Z" * 9000, "word " * 3000),)),)
    text = "".join(texts(body=body)[1:])
    assert (text.count("Z"), text.count("word")) == (9000, 3000)


def test_summary_too_long_for_page_one_moves_overleaf_and_the_chart_stays():
    one, *rest = texts(summary=(Paragraph("word " * 2000), Chart(picture())), signers=("Member",) * 9)
    assert (one.count("Member"), "Eastern time" in one, "".join(rest).count("word")) == (9, True, 2000)


def test_short_notice_takes_one_page():
    assert len(texts(signers=(), summary=(), body=(Paragraph("To Firm B"),))) == 1


def test_empty_blocks_and_a_chart_with_no_quotes_are_drawn():
    bare = picture(nbbo=None, underlying=None, levels=(), marks=(), start=TRADED, end=TRADED)
    one, *_ = texts(summary=(Chart(bare), Facts(()), Tiles(()), Steps(()), Table((), ())))
    assert "data has no continuous quotes" in one


def test_same_document_gives_the_same_bytes():
    assert render(document()) == render(document())


def test_thinning_keeps_each_spike_at_its_own_time():
    odd = {40_001: 900, 40_002: NO_PRICE, 40_003: 5}
    kept = plotting.thinned(((at, odd.get(at, 100 + at % 2)) for at in range(100_000)), 0, 100_000, 100)
    assert len(kept) <= 400
    assert {(40_001, 900), (40_003, 5)} <= set(kept)


def test_labels_at_one_price_are_moved_apart_inside_the_pane():
    placed = plotting.spread_out([99, 99, 99], [10, 10, 10], 0, 100)
    assert all(above - below >= 10 for below, above in pairwise(placed))
    assert placed[-1] <= 95


def test_attachment_is_read_by_its_name(signed):
    assert pages.attached(signed, "evidence.json") == b'{"price": "1.10"}'
    with pytest.raises(BadInput, match="no other"):
        pages.attached(signed, "other.json")


def test_what_is_no_pdf_cannot_be_shown():
    with pytest.raises(BadInput):
        pages.page_count(b"hello")
