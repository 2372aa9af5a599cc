import doctest
import importlib
import pkgutil
import re
import runpy
from pathlib import Path

import pytest

import biopm


def test_docstrings():
    modules = [biopm, *(importlib.import_module(f"biopm.{one.name}") for one in pkgutil.iter_modules(biopm.__path__))]
    results = [doctest.testmod(module) for module in modules]
    assert sum(result.attempted for result in results) > 10 and not any(result.failed for result in results)


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_pages(project, page):
    blocks = re.findall(r"```python\n(.*?)```", (project / page).read_text(), re.DOTALL)
    Path("page.py").write_text("\n".join(blocks))
    names = runpy.run_path("page.py")
    assert len(names["result"]) > 1


@pytest.mark.parametrize(("name", "printed"), [("with_geopandas", "metres_to_park"), ("against_pymoo", "NSGA-II: ")])
def test_examples(project, capsys, name, printed):
    runpy.run_path(str(project / "python" / "examples" / f"{name}.py"))
    assert printed in capsys.readouterr().out
