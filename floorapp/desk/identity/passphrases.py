"""Whether a new passphrase would stand up to guessing. A copy of the store can be guessed at anywhere."""

SHORTEST = 12
_LONGEST_JUDGED = 72  # zxcvbn takes no more
_LEAST_SCORE = 3  # of 4: over a hundred million guesses
_ADVICE = "Use four or more unrelated words."


def weakness(passphrase: str, *names: str) -> str:
    """Why it is weak, or nothing. `names` are words that a guesser would try first."""
    from zxcvbn import zxcvbn  # type: ignore[import-untyped, unused-ignore]

    if len(passphrase.strip()) < SHORTEST:
        return f"This passphrase is weak: it has fewer than {SHORTEST} characters. {_ADVICE}"
    known = ["floorapp", *(word for name in names for word in name.casefold().split())]
    own = " ".join(word for word in passphrase.split() if word.casefold() not in known)
    if not own or zxcvbn(own[:_LONGEST_JUDGED], known)["score"] < _LEAST_SCORE:
        return f"This passphrase is weak: it is made of common words, names or patterns. {_ADVICE}"
    return ""
