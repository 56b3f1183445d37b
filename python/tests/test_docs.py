"""The examples in the docstrings, the README and the manual."""

import doctest
import importlib
import pkgutil
import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import topoblas

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```pycon\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.fixture(autouse=True)
def folder_with_samples(tmp_path, samples, monkeypatch):
    shutil.copytree(samples, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)


def run(tests):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    for test in tests:
        runner.run(test)
    assert runner.failures == 0
    return runner.tries


def test_docstrings():
    tests = []
    names = [module.name for module in pkgutil.iter_modules(topoblas.__path__, "topoblas.")]
    known = {"topoblas": topoblas, "np": np}
    for name in ["topoblas", *names]:
        module = importlib.import_module(name)
        tests += doctest.DocTestFinder().find(module, globs=known)
    # The class gives the package as its module, which hides its methods from that search.
    tests += doctest.DocTestFinder().find(topoblas.Complex, module=False, globs=known)
    assert any("from_simplices" in test.name and test.examples for test in tests)
    assert run(tests) > 50


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```pycon" in page.read_text()], ids=lambda page: page.name
)
def test_page(page):
    text = "\n".join(BLOCK.findall(page.read_text()))
    assert run([doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)]) > 0


def test_no_page_has_python_that_is_not_run():
    assert [page.name for page in PAGES if "```python" in page.read_text()] == []


def test_every_public_name_is_documented():
    for name in set(topoblas.__all__) - {"__version__"}:
        item = getattr(topoblas, name)
        assert item.__doc__, name
        for member, value in vars(item).items() if isinstance(item, type) else []:
            if not member.startswith("_") and (callable(value) or isinstance(value, property)):
                assert value.__doc__, f"{name}.{member}"
