"""From bytes to text: Unicode in any form, or a legacy code page."""

import codecs
import re

from exactfair.errors import InputError, quoted

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = (
    *("cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950"),
)
_SAMPLE = 2**16

# Decoding with "surrogateescape" turns each byte that is not UTF-8 into one of these.
_STRAY = re.compile("[\udc80-\udcff]")
_AS_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_WORD = re.compile(r"[^\x00-@\[-`{-\x7f]+")
# What other code pages look like as cp1252: symbols inside words, and long runs of accents.
_NOT_WESTERN = re.compile(
    r"[\ufffd¤¦¨¬¯¸ƒˆ˜†‡‰]|[À-ÿ]{4}|(?<![A-Za-z])(?!ää|éé)[À-ÿ]{2,}(?![A-Za-zÀ-ÿ])"
    r"|[£¥¹³¼¾±§¶¿¡][A-Za-zÀ-ÿ]|[A-Za-zÀ-ÿ][£¥¹¼¾±§¶¿¡‘‚„‹]|[a-zß-ÿ][À-ÖØ-ÞŽŠŒŸ]|[^\x00-\x7f]{5}"
)
_BINARY = re.compile(b"[\x01-\x08\x0e-\x19]")


def decode(data: bytes, code_page: str | None, notes: list[str]) -> str:
    """Unicode is recognised by itself. Anything else is in `code_page`, or in a guessed one."""
    head = data[:_SAMPLE]
    if wide := _wide_encoding(head):
        return _decode_as(data, wide)
    if len(_BINARY.findall(head)) > 2 + len(head) // 100:
        raise InputError("this is not a text file or a workbook")
    try:
        return data.decode()
    except UnicodeDecodeError as error:
        line = _line_at(data, error.start)
    if code_page is not None:
        return _decode_as(data, code_page)
    return _guess(data, line, notes)


def _wide_encoding(head: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _decode_as(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"this is not {encoding} text", _line_at(data, error.start)) from None
    except (LookupError, ValueError):
        raise InputError(f"--encoding: there is no encoding {quoted([encoding])}") from None


def _line_at(data: bytes, offset: int) -> str:
    return f"line {1 + max(data.count(end, 0, offset) for end in (10, 13))}"


def _guess(data: bytes, line: str, notes: list[str]) -> str:
    """Western text is read, stray bytes inside UTF-8 included. Other text must be clear."""
    escaped = data.decode(errors="surrogateescape")
    first = next(_STRAY.finditer(escaped)).start()
    sample = escaped[max(0, first - 40) : first + _SAMPLE]
    words = list(dict.fromkeys(word for word in _WORD.findall(sample) if _STRAY.search(word)))
    western = [word.translate(_AS_WESTERN) for word in words]
    if not any(map(_NOT_WESTERN.search, western)):
        page, shown, text = "cp1252", western, escaped.translate(_AS_WESTERN)
    else:
        foreign = " ".join(words).encode(errors="surrogateescape")
        page, sure = _likeliest_page(foreign)
        shown = foreign.decode(page, "replace").split()
        if not sure:
            cause = f"this is not UTF-8, and its code page is unclear; if {quoted(shown, 2)} is"
            raise InputError(f"{cause} right, add --encoding {page}, or else name another", line)
        text = _decode_as(data, page)
    notes.append(
        f"The file is not UTF-8, and was read as {page}. If {quoted(shown[:2])} is misspelt, "
        "name the code page with --encoding."
    )
    return text


def _likeliest_page(words: bytes) -> tuple[str, bool]:
    """A code page for these words, and whether it stands out from the rest."""
    from charset_normalizer import from_bytes

    matches = list(from_bytes(words, cp_isolation=list(_CODE_PAGES)))
    if not matches:
        return "cp1252", False
    best, *others = matches
    runner_up = max((each.coherence for each in others if each.chaos <= best.chaos), default=0)
    return best.encoding, len(words) >= 40 and best.coherence >= runner_up + 0.25
