import ast
import importlib
import inspect
import re

import swirlbook
from swirltools.book.api import public_modules
from swirltools.book.pages import api_pages


def test_the_reference_opens_on_every_entry_point():
    title, page = next(iter(api_pages().items()))
    assert title == "entry-points"
    for package in ("cyclone", "hydrocyclone", "electrocyclone", "dryer", "particles"):
        section = page.partition(f"from swirlbook.{package} import")[2].partition("##")[0]
        assert [n for n in getattr(swirlbook, package).__all__ if f"`{n}" not in section] == []
    assert "`design <swirlbook.cyclone.design.design>`" in page


def test_each_parameter_in_the_reference_has_an_entry_of_its_own():
    """Sphinx would copy a shared description, with all its units, to each name."""
    grouped = re.compile(r"^( *)\**\w+(, \**\w+)+( :.*)?\n\1    \S", re.MULTILINE)
    found = []
    for name in public_modules():
        nodes = ast.walk(ast.parse(inspect.getsource(importlib.import_module(name)) or ""))
        for node in nodes:
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name[0] != "_":
                text = ast.get_docstring(node) or ""
                found += [(name, one[0].splitlines()[0]) for one in grouped.finditer(text)]
    assert found == []
