"""The code pages that came before UTF-8, and how well some words fit each of them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean
from typing import NamedTuple

# The letters beyond ASCII of each language, or of a few that are spelled alike.
_WESTERN = (
    "àâæçéèêëîïôœùûüÿ",  # French
    "äöüßéè",  # German
    "áéíóúüñ",  # Spanish
    "áàâãçéêíóôõúü",  # Portuguese
    "àèéìíîòóùúçïü",  # Italian, Catalan
    "áéèëíïóöúü",  # Dutch
    "åäöæøéèóòôü",  # Danish, Norwegian, Swedish
    "áðéíóúýþæöø",  # Icelandic, Faroese
    "äöõüšž",  # Estonian, Finnish
)
_CENTRAL = (
    "áčďéěíňóřšťúůýž",  # Czech
    "áäčďéíĺľňóôŕšťúýž",  # Slovak
    "ąćęłńóśźż",  # Polish
    "áéíóöőúüű",  # Hungarian
    "čćđšž",  # Croatian, Slovene
    "ăâîşţ",  # Romanian
)
_BALTIC = ("ąčęėįšųūž", "āčēģīķļņšūž")
_TURKISH = ("çğıİöşüâî",)
_CYRILLIC = ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґў", "абвгдежзиклмнопрстуфхцчшђјљњћџѓќѕ")
_GREEK = ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋΐΰ",)
_HEBREW = ("".join(map(chr, range(0x5D0, 0x5EB))),)
_ARABIC = ("".join(map(chr, range(0x621, 0x653))) + "پچژکگ",)
_FREQUENT_CYRILLIC = "оеаинтсрвлкмдпуі"
_CAPITAL_WEIGHT = 0.5  # KOI8 read as Windows-1251, and the reverse, comes out in capitals

_LETTER = r"[^\W\d_µºªƒ²³¹¼½¾]"
_SIGNS = "°±×÷·€£¥¢‰§©®™¶†‡•¦¬№–—…´¯¡¿‚„‘’“”«»‹›\xa0\xad"
# What no language writes: an unusual sign, or a usual one in the place of a letter.
_MISSPELLING = re.compile(
    rf"[^\w\x00-\x7f{_SIGNS}]|[ˆˇ]|¯(?![¹²³])|{_LETTER}÷|÷{_LETTER}|÷÷"
    rf"|{_LETTER}(?<!m)[³¹¼¾]{_LETTER}|(?<!{_LETTER})[³¹][a-z]{{2}}"
    rf"|{_LETTER}[№¡¿£¥§©¶†‡‰‹›‚„][a-z]"
)
_AMONG_LATIN = re.compile("[A-Za-z][^\x00-\x7f]+[a-z]|[a-z]{2}[^\x00-\x7f]$|^[^\x00-\x7f][a-z]{2}")


class Likeness(NamedTuple):
    """The share of some words that one language could spell, and how usual their letters are."""

    spelled: float
    usual: float


@dataclass(frozen=True)
class CodePage:
    """One for the Latin alphabet."""

    codec: str
    name: str
    alphabets: Sequence[str] = ()

    def fit(self, words: Sequence[str]) -> Likeness:
        letters = [self._letters(word) for word in words]
        spelled = max(
            sum(own is not None and own <= set(alphabet + alphabet.upper()) for own in letters)
            for alphabet in self.alphabets
        )
        return Likeness(spelled / len(words), fmean(map(self._usual_share, words)))

    def _letters(self, word: str) -> set[str] | None:
        """A word's letters beyond ASCII, or None if it has not the shape of a word."""
        runs = [run for run in re.findall(f"{_LETTER}+", word) if not run.isascii()]
        if _MISSPELLING.search(word) or not all(map(self._has_shape, runs)):
            return None
        return {letter for run in runs for letter in run if not letter.isascii()}

    def _has_shape(self, run: str) -> bool:
        """Latin words have some plain letters, and their accented capitals come first."""
        if not any(map(str.isascii, run)):
            return len(run) <= 2 and run[1:] == run[1:].lower()
        is_capitals = run.replace("ß", "").isupper()
        return is_capitals or not any(x.isupper() and not x.isascii() for x in run[1:])

    def _usual_share(self, word: str) -> float:
        return fmean(x.isascii() or x.isalpha() / 2 for x in word)


@dataclass(frozen=True)
class OtherAlphabet(CodePage):
    """`frequent` are the letters that make up most of its text."""

    frequent: str = ""

    def _has_shape(self, run: str) -> bool:
        return not any(map(str.isascii, run)) and (run.isupper() or run[1:] == run[1:].lower())

    def _usual_share(self, word: str) -> float:
        return fmean(
            (x.lower() in self.frequent) * (_CAPITAL_WEIGHT if x.isupper() else 1)
            for x in word
            if not x.isascii()
        )


@dataclass(frozen=True)
class TwoByte(CodePage):
    """Its standard sets signs and the characters in wide use within some `ranges` of codes."""

    ranges: Sequence[tuple[int, int]] = ()
    lowest_second_byte: int = 0

    def fit(self, words: Sequence[str]) -> Likeness:
        usual = fmean(0 if _AMONG_LATIN.search(w) else self._usual_share(w) for w in words)
        return Likeness(usual, usual)

    def _usual_share(self, word: str) -> float:
        codes = [int.from_bytes(x.encode(self.codec, "replace")) for x in word if not x.isascii()]
        return fmean(
            any(low <= code <= high for low, high in self.ranges)
            and code % 256 >= self.lowest_second_byte
            for code in codes
        )


WESTERN = CodePage("cp1252", "Western European", _WESTERN)
# Where two fit alike, the earlier is offered first.
CODE_PAGES = (
    WESTERN,
    CodePage("cp1250", "Central European", _CENTRAL),
    CodePage("mac_roman", "Western European, from a Mac", _WESTERN),
    CodePage("cp1254", "Turkish", _TURKISH),
    CodePage("cp1257", "Baltic", _BALTIC),
    CodePage("iso8859_2", "Central European, ISO", _CENTRAL),
    CodePage("cp850", "Western European, from DOS", _WESTERN),
    TwoByte("cp949", "Korean", (), [(0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)], 0xA1),
    TwoByte("gbk", "Simplified Chinese", (), [(0xA1A1, 0xA3FE), (0xB0A1, 0xD7FE)], 0xA1),
    TwoByte("cp932", "Japanese", (), [(0x8140, 0x83D6), (0x889F, 0x9872)]),
    TwoByte("cp950", "Traditional Chinese", (), [(0xA140, 0xC67E)]),
    OtherAlphabet("cp1251", "Cyrillic", _CYRILLIC, _FREQUENT_CYRILLIC),
    OtherAlphabet("koi8_r", "Cyrillic, KOI8", _CYRILLIC, _FREQUENT_CYRILLIC),
    OtherAlphabet("cp866", "Cyrillic, from DOS", _CYRILLIC, _FREQUENT_CYRILLIC),
    OtherAlphabet("cp1253", "Greek", _GREEK, "αοιετσνηυρπκμλςίάόέή"),
    OtherAlphabet("cp1255", "Hebrew", _HEBREW, "יוהלארתבמשנםע"),
    OtherAlphabet("cp1256", "Arabic", _ARABIC, "اليمونرتبةعد"),
)
