import pytest

import sixdma_core as sx
from sixdma_core.io.scenario_file import DATA


@pytest.fixture
def load(tmp_path):
    """Opens a table through the Munich scenario file, with more `keys` at its top."""

    def load(header, rows, keys="", encoding="utf-8"):
        lines = [header, *(",".join(map(str, row)) for row in rows)]
        (tmp_path / "munich12.csv").write_text("\n".join(lines), encoding=encoding)
        (tmp_path / "site.toml").write_text(
            f"{keys}\n{(DATA / 'munich12.toml').read_text('utf-8')}", "utf-8"
        )
        return sx.load_scenario(tmp_path / "site.toml")

    return load
