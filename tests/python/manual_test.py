"""Runs the examples of docs/python.md, and holds the stubs and docstrings to the module."""

import ast
import doctest
import inspect
import shutil
from pathlib import Path

import pytest

import rotascope

PAGE = (Path(__file__).resolve().parents[2] / "docs" / "python.md").read_text("utf-8")
EXAMPLES = [block.split("```")[0] for block in PAGE.split("```pycon\n")[1:]]


@pytest.mark.filterwarnings("ignore::rotascope.DataWarning")
@pytest.mark.parametrize("number, data_file", [(0, None), (1, "strecha/castle-P19/database.db"), (2, "slam/intel.g2o")])
def test_example(number, data_file, request, tmp_path, monkeypatch):
    assert len(EXAMPLES) == 3
    if data_file:
        shutil.copy(request.getfixturevalue("data") / data_file, tmp_path)
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(EXAMPLES[number], {}, f"example {number + 1}", "python.md", 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example)
    assert outcome.attempted > 0 and outcome.failed == 0


def test_the_stub_lists_what_is_compiled():
    def declared(body):
        return {node.target.id if isinstance(node, ast.AnnAssign) else node.name: node
                for node in body if isinstance(node, (ast.AnnAssign, ast.FunctionDef, ast.ClassDef))}

    def public(names):
        return {name for name in names if not name.startswith("_")}

    stub = declared(ast.parse(Path(rotascope.__file__).with_name("_core.pyi").read_text("utf-8")).body)
    assert set(stub) - {"Pickled"} == public(vars(rotascope._core))
    for name, node in stub.items():
        if isinstance(node, ast.ClassDef):
            assert public(declared(node.body)) == public(vars(getattr(rotascope._core, name))), name


def test_a_result_has_the_fields_that_it_declares():
    result = rotascope.solve(rotascope.Graph([0], [1], [[[1, 0, 0], [0, 1, 0], [0, 0, 1]]]))
    assert set(vars(result)) - {"_outcome"} == set(rotascope.Result.__annotations__)


@pytest.mark.parametrize("name", rotascope.__all__)
def test_every_name_is_documented(name):
    member = getattr(rotascope, name)
    assert name in PAGE
    assert member.__doc__
    if inspect.isfunction(member):
        unexplained = set(inspect.signature(member).parameters) - {"graph", "path", "what"}
    else:
        unexplained = set(vars(member).get("__annotations__", ()))
    assert not [field for field in unexplained if field not in member.__doc__]
