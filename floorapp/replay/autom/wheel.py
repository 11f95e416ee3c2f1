"""Shares swept contracts among those signed on to the Wheel."""

from floorapp.replay.log import SPECIALIST

MOST_TURNS = 1000  # beyond this, each participant's lots of one order are given as a single fill


class Wheel:
    def __init__(self, participants: tuple[str, ...], lot: int | None) -> None:
        """With no `lot`, each order goes whole to the next in turn. With nobody on it, to the specialist."""
        self._participants, self._lot = participants or (SPECIALIST,), lot if participants else None
        self._turn = 0

    def share(self, size: int) -> list[tuple[str, int]]:
        lot, seats = self._lot or size, len(self._participants)
        lots, rest = divmod(size, lot)
        if lots <= MOST_TURNS:
            sizes = [lot] * lots + [rest] * bool(rest)
        else:
            rounds, extra = divmod(lots, seats)
            sizes = [(rounds + (seat < extra)) * lot + rest * (seat == extra) for seat in range(seats)]
        shares = [
            (self._participants[(self._turn + n) % seats], each) for n, each in enumerate(sizes) if each
        ]
        self._turn += lots + bool(rest)
        return shares
