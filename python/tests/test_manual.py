import doctest
import inspect
import re
from pathlib import Path

import pytest

import sufflex
from sufflex import _arrays, _jobs


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_a_page(
    page: str, repository: Path, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    (tmp_path / "corpora").symlink_to(repository / "corpora")
    monkeypatch.chdir(tmp_path)
    text, names = (repository / page).read_text(encoding="utf-8"), dict[str, object]()
    blocks = re.findall(r"^```(python|pycon)\n(.*?)^```", text, re.MULTILINE | re.DOTALL)
    assert blocks
    for language, block in blocks:
        if language == "python":
            exec(block, names)
        else:
            examples = doctest.DocTestParser().get_doctest(block, names, page, page, 0)
            assert not doctest.DocTestRunner().run(examples, clear_globs=False).failed
            names = examples.globs


def test_the_examples_in_docstrings() -> None:
    for module in (sufflex, _arrays, _jobs):
        failed, attempted = doctest.testmod(module)
        assert attempted and not failed


def test_all_that_is_public_has_a_docstring() -> None:
    for name in set(sufflex.__all__) - {"__version__"}:
        item = getattr(sufflex, name)
        methods = inspect.getmembers(item, inspect.isroutine)
        assert item.__doc__ and all(method.__doc__ for own, method in methods if own[0] != "_"), (
            name
        )
