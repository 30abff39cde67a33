"""The layers, and the promise of the public names."""

import ast

import pytest

import analytics
from tests.markets import DATA, ROOT


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("analytics", {"app", "components", "dash", "plotly", "flask", "QuantLib"}),
        ("components", {"app", "QuantLib"}),
        ("app", {"QuantLib", "pickle"}),
    ],
)
def test_imports_run_one_way(package, forbidden):
    for path in (ROOT / package).rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
        modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
        assert not {module.split(".")[0] for module in modules} & forbidden, path


def test_no_public_name_is_lost_or_added_unawares():
    assert sorted(analytics.__all__) == (DATA / "public-names.txt").read_text().split()
    assert all(hasattr(analytics, name) for name in analytics.__all__)
