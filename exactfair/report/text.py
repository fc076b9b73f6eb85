"""Users' text, made safe to print."""

# Persian and Indic names and some emoji need the joiners; the spaces are only spaces.
_HARMLESS = "\u200c\u200d\xa0\u202f\u3000"


def printable(text: str) -> str:
    """Spell out control characters, so that a name cannot move the cursor or forge a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c in _HARMLESS else ascii(c)[1:-1] for c in text)


def plural(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
