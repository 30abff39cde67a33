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


def imported(path):
    """Every module that a file names, inside functions too."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    names = {
        f"{node.module}.{alias.name}" for node in nodes if isinstance(node, ast.ImportFrom) for alias in node.names
    }
    return names | {alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names}


def test_the_market_is_in_no_circle_of_imports():
    def uses(part):
        folder = ROOT / "analytics" / part
        paths = list(folder.rglob("*.py")) or [folder.with_suffix(".py")]
        names = set().union(*map(imported, paths))
        return {name.split(".")[1] for name in names if name.startswith("analytics.")} - {part}

    reached, pending = set(), uses("market")
    while pending:
        reached |= pending
        pending = set().union(*map(uses, pending)) - reached
    assert "entities" in reached
    assert not reached & {"market", "readers"}


def test_no_public_name_is_lost_or_added_unawares():
    assert sorted(analytics.__all__) == (DATA / "public-names.txt").read_text().split()
    assert all(hasattr(analytics, name) for name in analytics.__all__)
