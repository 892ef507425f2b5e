"""The pages under derivations/ are what their scripts print today."""

import re
import shutil

import pytest

from derivations import build


@pytest.mark.parametrize("name", [script.name for script in build.scripts()])
def test_the_page_is_up_to_date(name, tmp_path):
    folder = shutil.copytree(build.FOLDER, tmp_path / "derivations")
    shutil.rmtree(folder / "figures")
    (folder / "figures").mkdir()
    stored = (folder / name).with_suffix(".md").read_text("utf-8")
    assert build.page(folder / name) == stored, "run: python derivations/build.py"
    for figure in re.findall(r"\]\((figures/.*?)\)", stored):
        assert (folder / figure).exists()
        assert (build.FOLDER / figure).exists()
