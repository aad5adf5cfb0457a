"""Any character in pdfLaTeX's own fonts, and how wide it is there.

The libraries for this call on packages, which a fragment of a document cannot load.
"""

import re
import unicodedata
from functools import cache

FALLBACK_NAME = r"\robedaletter"
FALLBACK = (
    "% A letter that pdfLaTeX has no font for is printed as its Unicode number. To see it,\n"
    "% use XeLaTeX or LuaLaTeX with a font that has it.\n"
    rf"\providecommand{{{FALLBACK_NAME}}}[2]{{\ifdefined\Umathchar#1\else[U+#2]\fi}}" + "\n"
)


def _commands(characters: str, names: str, form: str) -> dict[str, str]:
    return {c: form.format(name) for c, name in zip(characters, names.split(), strict=True)}


_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    **_commands(
        "\\^<>|…–—‘’“”¡¿",
        "textbackslash textasciicircum textless textgreater textbar ldots "
        "textendash textemdash textquoteleft textquoteright textquotedblleft textquotedblright "
        "textexclamdown textquestiondown",
        r"\{}{{}}",
    ),
    **_commands("ßæÆœŒøØłŁı£", "ss ae AE oe OE o O l L i pounds", r"\{}{{}}"),
    **_commands(
        "αβγδεζηθικλμµνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ",
        "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu mu nu xi pi rho "
        "varsigma sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma "
        "Upsilon Phi Psi Omega",
        r"$\{}$",
    ),
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True)),
    **_commands(
        "∞×÷±∓≤≥≠≈≡∼∝·•→←↑↓↔∆∑∂§¶†‡",
        "infty times div pm mp leq geq neq approx equiv sim propto cdot bullet rightarrow "
        "leftarrow uparrow downarrow leftrightarrow Delta Sigma partial S P dagger ddagger",
        r"$\{}$",
    ),
    **_commands("−′″°√", r"- ' '' ^\circ \surd", "${}$"),
    "‰": r"\%$_0$",
    "⁄": "/",
    "~": r"$\sim$",
    '"': r"\texttt{\char34}",
    # After a row's \\, a bracket or a star would be read as its argument.
    "[": "{[}",
    "*": "{*}",
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327",
        "`'^~=u.\"rHvdcc",
        strict=True,
    )
)
# The widest of each kind in Computer Modern, in ems. Any other is taken for a whole em.
_WIDTHS = {
    **dict.fromkeys("abdghknopquvxy", 0.56),
    **dict.fromkeys('cezs$*/?_{}^\\"', 0.53),
    **dict.fromkeys("0123456789", 0.5),
    **dict.fromkeys("ABCDEFGHJKLNOPQRSTUVXYZw&+=<>−~", 0.79),
    **dict.fromkeys("il.,:;'`![]|", 0.28),
    **dict.fromkeys("Ifjrt()- ", 0.4),
    **dict.fromkeys("m%#", 0.84),
    **dict.fromkeys("WŒ", 1.03),
    **dict.fromkeys("…‰″", 1.35),
}


def latex_of(word: str) -> str:
    latex = "".join(map(_character, unicodedata.normalize("NFC", word)))
    return re.sub(r"(?<=[-!?])(?=[-`])", "{}", latex)  # which would be joined into other signs


def width_of(text: str) -> float:
    """Never too little."""
    return sum(map(_width, text))


@cache
def _character(character: str) -> str:
    if character in _LATEX:
        return _LATEX[character]
    if character.isascii() and character.isprintable():
        return character
    if unicodedata.category(character) in ("Cc", "Cf", "Cs", "Cn"):
        return f"{{[}}U+{ord(character):04X}]"
    return _composed(character) or f"{FALLBACK_NAME}{{{character}}}{{{ord(character):04X}}}"


def _composed(character: str) -> str:
    """From its parts: a letter with an accent, a raised or lowered one, or one like ½ or ℃."""
    kind = unicodedata.decomposition(character).partition(" ")[0]
    parts = unicodedata.normalize("NFKD", character)
    if parts == character or unicodedata.combining(character):
        return ""
    base, marks = parts[0], parts[1:]
    if marks and all(mark in _ACCENTS for mark in marks):
        is_simple = len(marks) == 1 and base.isascii() and base.isalpha()
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}" if is_simple else ""
    latex = "".join(map(_character, parts))
    if FALLBACK_NAME in latex:
        return ""
    script = {"<super>": r"\textsuperscript", "<sub>": r"\textsubscript"}.get(kind)
    if kind == "<fraction>":
        return rf"\,{latex}"  # 2½ must not read as 21/2
    return f"{script}{{{latex}}}" if script else latex


@cache
def _width(character: str) -> float:
    if "U+" in (latex := latex_of(character)) or FALLBACK_NAME in latex:
        return 5.5 * len(unicodedata.normalize("NFC", character))
    parts = [] if character in _LATEX else unicodedata.normalize("NFKD", character)
    letters = [each for each in parts or character if not unicodedata.combining(each)]
    return sum(_WIDTHS.get(each, 1.0) for each in letters) + (0.2 if len(letters) > 1 else 0)
