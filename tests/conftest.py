import crp
import pytest
from hypothesis import HealthCheck, settings
from support.commands import ROOT
from support.json_lines import mixed_lines

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("quick")


@pytest.fixture
def data():
    folder = ROOT.parent / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the benchmark data is not in ../shared/data")
    return folder


@pytest.fixture
def bay_file(tmp_path):
    path = tmp_path / "bays.jsonl"
    texts = [text for text in mixed_lines().texts if "ud800" not in text and "\ud800" not in text]
    texts = [text for text in texts if "00000000000" not in text]
    path.write_text("\n\n".join(texts), encoding="utf-8")
    return path


@pytest.fixture
def path(tmp_path):
    return tmp_path / "yard.csv"


@pytest.fixture
def read(path):
    def read(text, saved_as="utf-8", **keywords):
        path.write_bytes(text.encode(saved_as))
        return crp.read(path, **keywords)

    return read
