"""Works out what each word of a ticket stands for, from the surest words to the least sure."""

import re
from contextlib import suppress
from datetime import date, timedelta
from typing import Any

from floorapp.inputs.ticket.ticket import Ticket
from floorapp.inputs.ticket.times import date_parts, full_year, is_date, read_clock
from floorapp.inputs.ticket.words import MONTH_NUMBERS, ROLES, Span, Word
from floorapp.market.prices import parse_price
from floorapp.market.series import parse_series, plain_symbol

_NOTHING = Word("edge", "", used=True)
_MAY_BE_A_ROOT = ("exchange", "role", "month", "on", "x", "filler", "right", "against")
_OF_A_PARTY = ("role", "firm", "filler")
_STRIKES_BELOW = 100_000


class Reading:
    """`said` holds the ticket's fields. A word that would contradict an earlier one is left unread."""

    def __init__(self, words: list[Word], today: date) -> None:
        self.words, self.today = words, today
        self.said: dict[str, Any] = {}
        self.assumed: list[str] = []  # readings that could be wrong
        self._notes: list[str] = []
        self._figures: list[Span] = []
        self._spans: dict[str, tuple[Span, ...]] = {}
        self._places = {word: place for place, word in enumerate(words)}
        self._occ_symbol()
        self._root()
        self._parties()
        self._marked_numbers()
        self._right_and_strike()
        self._months()
        self._dates()
        self._time()
        self._bare_numbers()

    def ticket(self) -> Ticket:
        left = (word for word in self.words if not word.used and word.kind not in ("filler", "on"))
        return Ticket(
            self.today,
            **self.said,
            unread=tuple(word.typed for word in left),
            guesses=tuple(self.assumed),
            notes=tuple(self._notes),
            figures=tuple(self._figures),
            places=self._spans,
        )

    def _free(self, *kinds: str) -> list[Word]:
        return [word for word in self.words if word.kind in kinds and not word.used]

    def _near(self, word: Word, step: int) -> Word:
        place = self._places.get(word, -len(self.words) - 9) + step
        return self.words[place] if 0 <= place < len(self.words) else _NOTHING

    def _take(self, *words: Word, **fields: Any) -> bool:
        fields = {name: value for name, value in fields.items() if value is not None}
        if not fields or any(self.said.get(name, value) != value for name, value in fields.items()):
            return False
        self.said.update(fields)
        for name in fields:
            self._spans[name] = (*self._spans.get(name, ()), *(word.span for word in words))
        for word in words:
            word.used = True
        return True

    def _number(self, name: str, word: Word, *cues: Word) -> bool:
        if word.kind != "number" or word.used:
            return False
        if name == "size":
            return self._take(word, *cues, size=word.whole or None)
        value = parse_price(word.typed)
        if name == "strike" and (not 0 < value < _STRIKES_BELOW or value * 1000 % 1):
            return False
        taken = self._take(word, *cues, **{name: value})
        if taken and name == "price":
            self._figures.append(word.span)
        return taken

    def _occ_symbol(self) -> None:
        for word in self._free("occ"):
            with suppress(ValueError):
                series = parse_series(word.text)
                expiry = _expiry(series.expiry.year, series.expiry.month, series.expiry.day)
                self._take(word, root=series.root, right=series.right, strike=series.strike, **expiry)

    def _root(self) -> None:
        """BOX, MAR and C are roots as well as words: one is taken so where nothing else could be the root."""
        known = [word for word in self._free("word") if len(plain_symbol(word.text)) <= 6]
        leading = [word for word in known if self._near(word, 1).kind in ("month", "date")]
        marked = [word for word in known if word.text[0] in "$^"]
        capitals = [word for word in known if word.typed.isupper()]
        counted = [word for word in known if self._near(word, -1).kind == "number"]
        for words in (marked, leading, capitals, counted, known):
            if len(words) == 1:
                taken = self._take(words[0], root=plain_symbol(words[0].text))
                if taken and words[0] not in (*marked, *leading, *capitals, *counted):
                    self.assumed.append(f"{words[0].text} is taken as the option's root.")
                return
        for word in [] if known else self._free(*_MAY_BE_A_ROOT):
            lone_right = word.kind == "right" and len(self._free("right")) == 1
            leads = self._near(word, 1).kind in ("month", "date")
            fits = leads and word.typed.isupper() and len(word.text) <= 6 and not lone_right
            if fits and "root" not in self.said and self._take(word, root=word.text):
                word.kind = "word"
                self.assumed.append(f"{word.text} is taken as the option's root.")

    def _parties(self) -> None:
        for word in self._free("exchange"):
            self._take(word, exchange=word.text)
        for word in self._free("buy", "sell"):
            self._take(word, error=word.kind)
        for word in self._free("role", "firm"):
            name, cues = self._side_of(word)
            if name and word.kind == "role":
                self._take(word, *cues, **{name: ROLES[re.sub(r"\W", "", word.text)]})
            elif name:
                self._take(word, *cues, **{f"{name}_firm": " ".join(word.typed.strip('"').split())})

    def _side_of(self, word: Word) -> tuple[str, list[Word]]:
        """Whether a role or a firm is the buyer or the seller, and the word that says so."""
        cue = verb = word
        while cue.kind in _OF_A_PARTY:
            cue = self._near(cue, -1)
        while verb.kind in _OF_A_PARTY:
            verb = self._near(verb, 1)
        sides = {"buy": ("buyer", "seller"), "sell": ("seller", "buyer")}
        own, other = sides.get(self.said.get("error", ""), ("", ""))
        if cue.kind in ("buyer", "seller") and not (cue.text == "FROM" and verb.kind in sides):
            return cue.kind, [cue]
        if cue.kind in ("for", "against", "seller"):  # the last as in "from Firm A: sold 20"
            return other if cue.kind == "against" else own, [cue]
        return own if verb.kind in sides and verb.used else "", []

    def _marked_numbers(self) -> None:
        """Numbers with a word beside them that says what they are."""
        for word in self._free("number"):
            before, after = self._near(word, -1), self._near(word, 1)
            if word.used:
                continue
            if after.kind == "cents" and word.whole is not None:
                cues = [before] if before.kind in ("at", "for") else []
                self._take(word, after, *cues, price=parse_price(word.whole).scaleb(-2))
            elif before.kind == "at" and after.text == "C" and len(self._free("right")) > 1:
                word.kind = after.kind = "other"  # "calls at 50c": cents, perhaps
            elif before.kind in ("at", "strike", "size") and not before.used:
                self._number("price" if before.kind == "at" else before.kind, word, before)
            elif after.kind == "strike" and self._near(word, 2).kind != "number":
                self._number("strike", word, after)
            elif after.kind == "lots":
                self._number("size", word, after)
            elif after.kind == "for" and self._near(word, 2).whole and before.kind in ("buy", "edge"):
                self._number("price", word, after)  # "paid 1.10 for 20"
                self._number("size", self._near(word, 2))
            elif after.kind == "for" and before.text == "PAID":
                self._number("price", word, after)
            elif before.kind == "for" and word.whole is None:
                self._number("price", word, before)
        for cue in self._free("x"):
            if not self._number("size", self._near(cue, -1), cue):
                self._number("size", self._near(cue, 1), cue)

    def _right_and_strike(self) -> None:
        for word in self._free("right"):
            if not self._take(word, right=word.text[0]) or "strike" in self.said:
                continue
            before, after = self._near(word, -1), self._near(word, 1)
            follows = after.kind == "number" and not after.used and not word.text.endswith("S")
            counted = before.whole and self._near(before, -1).kind in ("buy", "sell")  # "sold 20 calls"
            precedes = not counted and not (follows and self._ends_a_date(before))
            if precedes and self._number("strike", before):
                if self._near(before, -1).kind == "edge":
                    self.assumed.append(f"{before.typed} is taken as the strike, not the size.")
            elif follows:
                self._number("strike", after)

    def _ends_a_date(self, word: Word) -> bool:
        """The 2004 of `Jul 17 2004` or `17 Jul 2004`."""
        kinds = {self._near(word, -1).kind, self._near(word, -2).kind}
        return _is_year(word) and kinds in ({"month", "number"}, {"month", "ordinal"})

    def _months(self) -> None:
        """In `Jul 25 calls` the 25 is the strike. A day or a year needs a number of its own."""
        for word in self._free("month"):
            numbers: list[Word] = []
            while (following := self._near(word, len(numbers) + 1)).kind in ("number", "ordinal", "year"):
                premium = re.search(r"\.\d\d$", following.text) and "price" not in self.said
                if following.used or len(numbers) == 3 or premium:
                    break
                numbers.append(following)
            before, two_before = self._near(word, -1), self._near(word, -2)
            traded = "on" in (before.kind, two_before.kind if before.kind != "word" else "")
            traded |= following.kind == "time" and bool(numbers) and len(self._free("month", "date")) > 1
            last = numbers[-1] if numbers else _NOTHING
            open_strike = not traded and "strike" not in self.said and not self._ends_a_date(last)
            if open_strike and self._number("strike", last):
                numbers.pop()
            dated = len(numbers) == 1 and two_before.kind in ("word", "on", "expiry")
            if not before.used and (before.kind == "ordinal" or (before.kind == "number" and dated)):
                numbers.insert(0, before)
            self._month_with(word, numbers, traded)

    def _month_with(self, word: Word, numbers: list[Word], traded: bool) -> None:
        day = year = None
        taken = [word]
        for number in numbers:
            digits = number.text.strip("'STNDRH")
            if not digits.isdigit():
                break
            if day is None and year is None and number.kind != "year" and 1 <= int(digits) <= 31:
                day = int(digits)
            elif year is None and number.kind != "ordinal" and (len(digits) == 2 or _is_year(number)):
                year = full_year(digits)
            else:
                break
            taken.append(number)
        month = MONTH_NUMBERS[word.text]
        if traded or "expiry_month" in self.said:
            self._trade_day(year, month, day, *taken)
        elif is_date(year, month, day or 1):
            self._take(*taken, *self._cue(word, "expiry"), **_expiry(year, month, day))
            if day and year is None and taken[1].kind == "number" and len(taken[1].text) == 2:
                self.assumed.append(f"{taken[1].text} is taken as the day of the expiry, not its year.")

    def _cue(self, word: Word, kind: str) -> list[Word]:
        return [cue for cue in [self._near(word, -1)] if cue.kind == kind]

    def _dates(self) -> None:
        for word in self._free("day"):
            self._take(word, day=self.today - timedelta(days=word.text == "YESTERDAY"))
        dates = [(word, date_parts(word.text)) for word in self._free("date")]
        dates = [(word, parts) for word, parts in dates if is_date(*parts)]
        for word, parts in sorted(dates, key=lambda pair: -self._sounds_like_expiry(pair[0])):
            if self._sounds_like_expiry(word) < 0 or "expiry_month" in self.said:
                self._trade_day(*parts, word)
            else:
                self._take(word, *self._cue(word, "expiry"), **_expiry(*parts))

    def _sounds_like_expiry(self, word: Word) -> int:
        before, after = self._near(word, -1), self._near(word, 1)
        if before.kind == "expiry" or (before.kind == "word" and before.used):
            return 2
        if before.kind == "on" or after.kind == "time":
            return -1
        return int(after.kind in ("number", "right")) - (before.kind == "time")

    def _trade_day(self, year: int | None, month: int, day: int | None, *words: Word) -> None:
        if day is None:
            return
        latest = year or self.today.year - ((month, day) > (self.today.month, self.today.day))
        if is_date(latest, month, day) and self._take(*words, day=date(latest, month, day)) and year is None:
            self._notes.append(f"The trade's year is taken as {latest}.")

    def _time(self) -> None:
        for word in self._free("time"):
            if "time" not in self.said:
                with suppress(ValueError):
                    fields, assumed = read_clock(word.text, self.said.get("day"), self.today)
                    self.said.update(fields)
                    self._notes += assumed
                    about = self._near(word, -1)
                    cues = [about] if about.text in ("ABOUT", "AROUND") else []
                    for read in (word, *cues, *self._cue(cues[0] if cues else word, "at")):
                        read.used = True

    def _bare_numbers(self) -> None:
        for word in self._free("number"):
            before, after = self._near(word, -1), self._near(word, 1)
            leads = after.kind in ("word", "occ", "month", "at", "filler") and before.kind != "number"
            if before.text != "PAID" and (before.kind in ("buy", "sell") or leads or len(self.words) == 1):
                if_a_day = before.kind == "word" and after.kind == "month"
                if self._number("size", word) and if_a_day:
                    self.assumed.append(f"{word.typed} is taken as the size, not the day of the expiry.")
        for name in ("price", "size"):
            fitting = [word for word in self._free("number") if (word.whole is None) == (name == "price")]
            if len(fitting) != 1 or name in self.said or (name == "size" and "price" not in self.said):
                continue
            if self._number(name, fitting[0]):
                self.assumed.append(f"{fitting[0].typed} is taken as the {name}.")


def _is_year(word: Word) -> bool:
    return len(word.text) == 4 and word.whole is not None and is_date(word.whole, 1, 1)


def _expiry(year: int | None, month: int, day: int | None) -> dict[str, int | None]:
    return {"expiry_year": year, "expiry_month": month, "expiry_day": day}
