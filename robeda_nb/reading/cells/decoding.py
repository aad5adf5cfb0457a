"""From bytes to text. Only Unicode and Western European text is read without asking."""

import codecs
import re
from collections.abc import Sequence
from dataclasses import dataclass

from robeda_nb.base.errors import Choice, InputError
from robeda_nb.base.text import listing
from robeda_nb.reading.cells.code_pages import CODE_PAGES, WESTERN, CodePage, Likeness
from robeda_nb.reading.cells.formats import CONTROLS, NOT_TEXT
from robeda_nb.reading.questions import Guess, ask, choice

MOST_WORDS = 300
LONGEST_WORD = 40
MOST_CHOICES = 6
GOOD_FIT = 0.9  # the share of a file's words that a plausible code page spells
FAIR_FIT = 0.5  # and one that is worth offering
UTF8_WORDS_PER_STRAY = 3  # with as many, a file is UTF-8 whatever its other bytes are
_SAMPLE_BYTES = 400
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Western text has an accent here and there. Other alphabets come out as runs of them.
_GARBLED = re.compile("[^\x00-\x7f\xa0]{3,}|\ufffd")
_DOS_LETTERS = rb"[\x80-\xa5]"  # Western text from DOS can hardly do without them
_PLAINLY_WESTERN = re.compile(r"°[CF]?|µ[a-zA-Z]|²|m³|’s\b|[Nn]º|[€£±×\xa0]")
# Western text that happens to be valid UTF-8: an accented letter, then closing signs.
_UTF8_BY_CHANCE = re.compile("([Ä-ßà-áã-ï]|(?<=[A-Z]{2})Ã)[\xa0’‘”“»«–—…²³®™°]+(?![a-z])")


@dataclass(frozen=True)
class _Reading:
    """A file's words as one code page has them."""

    page: CodePage
    words: tuple[str, ...]
    fit: Likeness


def decoded(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text of a file. One that is not text is refused as such, whatever the encoding given."""
    if encoding and _is_text(content, encoding):
        return content.decode(encoding)
    wide = _wide_encoding(content)
    if wide and _is_text(content, wide):
        if encoding:
            raise ask(
                f"The text is not in {encoding}. Should it be read as {wide.upper()}?",
                choice(f"Read it as {wide.upper()}", encoding=wide),
            )
        notes.append(f"The text is in {wide.upper()} (encoding=).")
        return content.decode(wide)
    if re.search(CONTROLS, content.rstrip(b"\x00")):
        raise NOT_TEXT.refusal()
    return decoded_bytes(content, encoding, notes)


def decoded_bytes(content: bytes, encoding: str | None, notes: list[str]) -> str:
    """Text in the encoding given, or else in UTF-8 or a code page."""
    text = _attempt(content, encoding or "utf-8")
    if text is not None:
        return text
    content = content.removeprefix(codecs.BOM_UTF8)
    words = _words(content)
    if not encoding:
        return _mended(content, words, notes) or _western(content, words, notes)
    cause = f"The text is not in {encoding}."
    if _attempt(content, "utf-8") is not None or _mended(content, words, []):
        raise ask(f"{cause} Should it be read as UTF-8?", choice("Read it as UTF-8", encoding=None))
    raise _question(cause, content, words)


def _attempt(content: bytes, encoding: str) -> str | None:
    try:
        return content.decode(encoding)
    except UnicodeError:
        return None
    except (LookupError, TypeError, ValueError):
        raise InputError(
            f'There is no encoding {encoding!r}. Try "utf-8" or "cp1252" (encoding=).'
        ) from None


def _is_text(content: bytes, encoding: str) -> bool:
    text = _attempt(content, encoding)
    return text is not None and not re.search(CONTROLS.decode(), text.rstrip("\x00"))


def _wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by the zeros that it puts beside digits and line ends."""
    for mark, name in _MARKS:
        if content.startswith(mark):
            return name
    sample = content[:_SAMPLE_BYTES]
    if sample.count(0) <= len(sample) / 4 or not re.search(rb"\x00[\r\n]|[\r\n]\x00", content):
        return None
    return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"


def _words(content: bytes) -> list[bytes]:
    """The different words that are not ASCII. No code page has a second byte below 0x40."""
    words = dict.fromkeys(re.findall(rb"[\x40-\xff]+", content))
    return [word for word in words if not word.isascii()]


def _mended(content: bytes, words: Sequence[bytes], notes: list[str]) -> str | None:
    """UTF-8 with stray Western bytes, as when rows from two files are put together."""
    strays = [word for word in words if _attempt(word, "utf-8") is None]
    sound = [word for word in words if _attempt(word, "utf-8") and not _is_chance(word)]
    if not sound:
        return None
    repaired = [_shortened(_with_strays(word)) for word in strays[:MOST_WORDS]]
    escaped = [word.decode(errors="surrogateescape") for word in strays[:MOST_WORDS]]
    is_garbled = any(re.search("[\udc80-\udcff]{3}", word) for word in escaped)
    is_certain = len(sound) >= UTF8_WORDS_PER_STRAY * len(strays)
    if is_garbled or "\ufffd" in "".join(repaired):
        if is_certain:
            line = len(content[: content.index(strays[0]) + 1].splitlines())
            raise InputError(
                f'The text is UTF-8, but "{repaired[0]}" on line {line} is not. '
                "Type that word again, and save the file."
            )
        return None
    has_twin = not set(repaired).isdisjoint(_shortened(word.decode()) for word in sound)
    if not (is_certain or has_twin or all(map(_is_western, repaired))):
        return None
    note = (
        "The text is UTF-8 with some bytes of Windows-1252, and each was read as what it is. "
        f"Check the spelling of {_quoted(repaired)} (encoding=)."
    )
    rivals = [] if has_twin else [r for r in _readings(content, words) if r.fit.spelled >= GOOD_FIT]
    notes.append(Guess(note, *_choices(rivals)) if rivals else note)
    return _with_strays(content)


def _is_chance(word: bytes) -> bool:
    return _UTF8_BY_CHANCE.sub("", word.decode(WESTERN.codec, "replace")).isascii()


def _with_strays(content: bytes) -> str:
    strays = {0xDC00 + b: bytes([b]).decode(WESTERN.codec, "replace") for b in range(0x80, 0x100)}
    return content.decode(errors="surrogateescape").translate(strays)


def _is_western(word: str) -> bool:
    """Each word is judged alone, since a table may hold names from several countries."""
    parts = re.split(r"[|_]|(?<=[a-zA-Z])(?=[ÄÖÜÅØÉÁÍÓÚ])", word)  # as in "mittelÖl"
    return all(WESTERN.fit([part]).spelled for part in parts if part)


def _western(content: bytes, words: Sequence[bytes], notes: list[str]) -> str:
    """Windows-1252, unless that misspells words that another code page spells."""
    text = content.decode(WESTERN.codec, "replace")
    spelled = _spelled(words, WESTERN)
    plausible = [
        reading for reading in _readings(content, words) if reading.fit.spelled >= GOOD_FIT
    ]
    rivals = [reading for reading in plausible if reading.words != spelled]
    is_spelled = len(rivals) < len(plausible) or all(map(_is_western, spelled))
    if _GARBLED.search(text) or (rivals and not is_spelled):
        raise _question("The file does not say which alphabet it is in.", content, words)
    if not re.search(_DOS_LETTERS, content):
        rivals = [reading for reading in rivals if reading.page.codec != "cp850"]
    note = (
        "The text is not UTF-8, so it was read as Windows-1252. Check the spelling of "
        f"{_quoted(spelled)} (encoding=)."
    )
    is_plain = _PLAINLY_WESTERN.sub("", text).isascii()
    notes.append(Guess(note, *_choices(rivals, spelled)) if rivals and not is_plain else note)
    return text


def _spelled(words: Sequence[bytes], page: CodePage) -> tuple[str, ...]:
    return tuple(_shortened(word.decode(page.codec, "replace")) for word in words[:MOST_WORDS])


def _shortened(word: str) -> str:
    """A very long word is cut down to the part where it stops being ASCII."""
    plain = len(re.split("[^\x00-\x7f]", word, maxsplit=1)[0])
    return word[max(plain - LONGEST_WORD // 2, 0) :][:LONGEST_WORD]


def _readings(content: bytes, words: Sequence[bytes]) -> list[_Reading]:
    """The different ways to decode the whole file, best first."""
    readings = []
    for page in CODE_PAGES:
        if _attempt(content, page.codec) is not None:
            spelled = _spelled(words, page)
            readings.append(_Reading(page, spelled, page.fit(spelled)))
    readings.sort(key=lambda reading: -sum(reading.fit))
    different: dict[tuple[str, ...], _Reading] = {}
    for reading in readings:
        different.setdefault(reading.words, reading)
    return list(different.values())


def _question(cause: str, content: bytes, words: Sequence[bytes]) -> InputError:
    readings = _readings(content, words)
    offered = ([r for r in readings if r.fit.spelled >= FAIR_FIT] or readings)[:MOST_CHOICES]
    western = [r for r in readings if r.page is WESTERN and r not in offered]
    return ask(
        f'{cause} Which of these is spelled rightly? If none is, save it as "CSV UTF-8" or .xlsx.',
        *_choices(offered + western),
    )


def _choices(readings: Sequence[_Reading], besides: Sequence[str] = ()) -> list[Choice]:
    """Each shows the word on which the readings differ most, and another if two agree on that."""
    spellings = [reading.words for reading in readings] + ([tuple(besides)] if besides else [])

    def telling(*places: int) -> tuple[int, int]:
        count = len({tuple(words[i] for i in places) for words in spellings})
        return count, min(len(spellings[0][places[-1]]), LONGEST_WORD // 4)

    places = range(len(spellings[0]))
    shown = [max(places, key=telling)]
    second = max(places, key=lambda place: telling(shown[0], place))
    if telling(shown[0], second)[0] > telling(*shown)[0]:
        shown.append(second)
    return [
        choice(f"{_quoted([r.words[i] for i in shown])} ({r.page.name})", encoding=r.page.codec)
        for r in readings
    ]


def _quoted(words: Sequence[str]) -> str:
    return listing((f'"{word}"' for word in words), most=3)
