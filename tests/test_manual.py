import importlib
import re
from pathlib import Path

import pytest

from paper_checks.__main__ import module_names

ROOT = Path(__file__).parent.parent


def names_in(page):
    return set(re.findall(r"`(\w+)", (ROOT / "docs" / page).read_text(encoding="utf-8")))


@pytest.mark.parametrize("part", ["", ".symbolic", ".strategies", ".plotting", ".pooling"])
def test_every_public_name_is_listed(part):
    assert set(importlib.import_module(f"rank1hull{part}").__all__) <= names_in("api.md")


def test_every_check_is_on_the_map():
    assert set(module_names()) <= names_in("results.md")


def test_the_readme_links_every_page_and_notebook():
    links = re.findall(r"\]\(([^)#]+)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert all((ROOT / link).exists() for link in links)
    pages = {*ROOT.glob("docs/*.md"), *ROOT.glob("notebooks/*.ipynb")}
    assert pages <= {ROOT / link for link in links}
