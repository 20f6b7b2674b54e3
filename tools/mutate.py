"""Make each numeric constant of the models 5 % larger in turn, and count how many the tests catch.

Usage: mutate.py [PART ...], where a PART such as "cyclone/cut_size" narrows the files.

Each constant is rewritten once into a call that notes its use and may return the wrong value. One
run of the tests shows which of them use it. A mutant is then a fork of that warm process, which
runs only those tests, the quickest first. A constant that is used on import needs a fork from
before the import. No file is changed.
"""

import ast
import builtins
import gc
import importlib
import importlib.machinery
import os
import pickle
import signal
import sys
import time
import traceback
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from types import CodeType
from typing import Any

import pytest
from _pytest.runner import runtestprotocol

PACKAGE = Path("lib/swirlbook").resolve()
MODELS = ["cyclone/**/*", "hydrocyclone/*", "gas"]
MODELS += ["particles/motion", "particles/charging", "particles/equivalent_diameters"]
TESTS = ["tests/cyclone", "tests/hydrocyclone", "tests/test_gas.py", "tests/test_at_the_prompt.py"]
TESTS += [f"tests/particles/test_{name.partition('/')[2]}.py" for name in MODELS[3:]]
OPTIONS = ["-p", "no:terminal", "-s", "-p", "no:cacheprovider", "--assert=plain", "--noconftest"]
OPTIONS += ["-o", "addopts=--import-mode=importlib", "-W", "ignore"]
WARM = ["pandas", "xarray", "scipy.optimize", "scipy.integrate", "scipy.stats", "fluids"]
WARM += ["CoolProp.CoolProp", "hypothesis.strategies"]
FACTOR = 1.05
BUDGET = float(os.environ.get("BUDGET", 10.0))  # CPU seconds of tests that one mutant may run


@dataclass
class Constant:
    file: str
    line: int
    value: float
    tests: set[str] = field(default_factory=set)  # "" stands for the import
    caught: bool = False


constants: list[Constant] = []
seconds: dict[str, float] = {}  # of each test that passes without a mutant
running, mutated = "", -1


def constant(index: int, value: float) -> float:
    """What stands in the code in place of each constant."""
    constants[index].tests.add(running)
    return value * FACTOR if index == mutated else value


def is_quantity(node: ast.Constant, parents: list[ast.AST]) -> bool:
    """Any float but zero, and an integer in arithmetic that is no index, length or count."""
    if type(node.value) not in (int, float) or node.value == 0:
        return False
    if any(isinstance(up, ast.FunctionDef) and up.name == "_repr_html_" for up in parents):
        return False
    if isinstance(node.value, float):
        return True
    parent = next(up for up in reversed(parents) if not isinstance(up, ast.UnaryOp))
    if not isinstance(parent, ast.BinOp | ast.Compare):
        return False
    counting = ("len(", ".size", ".ndim", ".ngroups", "<<", "//", "] *")
    indexing = any(isinstance(up, ast.Subscript) for up in parents)
    return not indexing and not any(sign in ast.unparse(parent) for sign in counting)


class Rewriter(ast.NodeTransformer):
    def __init__(self, file: str) -> None:
        self.file = file
        self.parents: list[ast.AST] = []

    def visit(self, node: ast.AST) -> ast.AST:
        if isinstance(node, ast.Constant) and is_quantity(node, self.parents):
            constants.append(Constant(self.file, node.lineno, node.value))
            arguments = [ast.Constant(len(constants) - 1), node]
            return ast.copy_location(
                ast.Call(ast.Name("_constant", ast.Load()), arguments, []), node
            )
        self.parents.append(node)
        self.generic_visit(node)
        return self.parents.pop()


def rewrite(parts: list[str]) -> None:
    """Have Python import the models with their constants rewritten."""
    code: dict[str, CodeType] = {}
    for path in sorted(path for pattern in MODELS for path in PACKAGE.glob(f"{pattern}.py")):
        name = path.relative_to(PACKAGE).as_posix()
        if not parts or name.startswith(tuple(parts)):
            tree = Rewriter(name).visit(ast.parse(path.read_bytes()))
            code[str(path)] = compile(ast.fix_missing_locations(tree), path, "exec")
    loader: Any = importlib.machinery.SourceFileLoader
    original = loader.get_code
    loader.get_code = lambda self, name: code.get(self.path) or original(self, name)
    vars(builtins)["_constant"] = constant


def in_a_fork(work: Callable[[], Any], limit: float = 0) -> Any:
    """The result of `work` in a copy of this process; None if it dies or runs out of time."""
    reading, writing = os.pipe()
    gc.freeze()
    if not (child := os.fork()):
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, limit)
            with open(writing, "wb") as pipe:
                pickle.dump(work(), pipe)
        except Exception:
            traceback.print_exc(file=sys.__stderr__)
        finally:
            os._exit(0)
    os.close(writing)
    with open(reading, "rb") as pipe:
        result = pipe.read()
    os.waitpid(child, 0)
    return pickle.loads(result) if result else None


def collect(session: pytest.Session, paths: list[str]) -> dict[str, pytest.Item]:
    """The tests in `paths` by name; none if a file cannot be imported."""
    tests = {test.nodeid: test for test in session.perform_collect(paths)}
    return {} if session.testsfailed else tests


def passes(test: pytest.Item | None) -> bool:
    return test is not None and not any(
        report.failed for report in runtestprotocol(test, log=False)
    )


def likeliest(names: set[str], last: str) -> list[str]:
    """As many tests as the budget allows.

    The `last` one to catch a mutant comes first, then the quickest. A test's cases take turns with
    other tests, so that many cheap cases do not use up the budget.
    """
    cases: dict[str, int] = defaultdict(int)
    rank = {}
    for name in sorted(names & set(seconds), key=seconds.__getitem__):
        cases[test := name.partition("[")[0]] += 1
        rank[name] = name != last, seconds[name] * cases[test] ** 2
    chosen, spent = [], 0.0
    for name in sorted(rank, key=rank.__getitem__):
        if chosen and spent + seconds[name] > BUDGET:
            continue
        chosen.append(name)
        spent += seconds[name]
    return chosen


def first_failure(index: int, names: list[str], tests: dict[str, pytest.Item]) -> str:
    global mutated
    mutated = index
    return next((name for name in names if not passes(tests.get(name))), "")


def mutate_in_place(tests: dict[str, pytest.Item]) -> tuple[list[Constant], dict[str, float]]:
    """Find which tests use each constant, and try the mutants that need no new import."""

    def survey() -> tuple[list[Constant], dict[str, float]]:
        global running
        for running, test in tests.items():
            start = time.process_time()
            if passes(test):
                seconds[running] = time.process_time() - start
            else:
                print(f"left out, since it fails as it is: {running}", file=sys.__stderr__)
        return constants, seconds

    for file in {one.file for one in constants}:
        importlib.import_module(f"swirlbook.{file.removesuffix('.py').replace('/', '.')}")
    constants[:], timed = in_a_fork(survey)
    seconds.update(timed)
    last = ""
    for index, one in enumerate(constants):
        if names := likeliest(one.tests, last):
            found = in_a_fork(lambda: first_failure(index, names, tests), 10 + 5 * BUDGET)  # noqa: B023
            one.caught, last = found != "", found or last
    return constants, seconds


def mutate_on_import(session: pytest.Session) -> None:
    """Try the other mutants, each on the files of tests that use its module."""
    users: dict[str, set[str]] = defaultdict(set)
    for one in constants:
        users[one.file] |= {name.partition("::")[0] for name in one.tests}

    def attempt(index: int, names: list[str]) -> str:
        def work() -> str:
            global mutated
            mutated = index
            files = sorted({name.partition("::")[0] for name in names})
            return first_failure(index, names, collect(session, files))

        found = in_a_fork(work, 20 + 5 * BUDGET)
        return "the import" if found is None else found

    last = ""
    for index, one in enumerate(constants):
        if "" in one.tests and not one.caught:
            near = {name for name in seconds if name.partition("::")[0] in users[one.file]}
            names = likeliest(near, last)
            found = attempt(index, [last]) if last in names else ""
            found = found or (attempt(index, names) if names else "")
            one.caught, last = bool(found), found if found in seconds else last


def report() -> None:
    by_file = defaultdict(list)
    for one in constants:
        by_file[one.file].append(one)
    for file, own in by_file.items():
        missed = ", ".join(f"{one.value:g} (line {one.line})" for one in own if not one.caught)
        caught = sum(one.caught for one in own)
        print(f"{file}: {caught} of {len(own)}" + (f"; missed {missed}" if missed else ""))
    caught = sum(one.caught for one in constants)
    print(f"caught {caught} of {len(constants)} mutants: {100 * caught / len(constants):.1f} %")


class Plugin:
    """Takes over once pytest is set up, so that no fork pays for that again."""

    def pytest_collection(self, session: pytest.Session) -> None:
        paths = os.environ.get("TESTS", "").split() or TESTS
        constants[:], timed = in_a_fork(lambda: mutate_in_place(collect(session, paths)))
        if not timed:
            pytest.exit("the tests could not be run; try `make quick`", 1)
        seconds.update(timed)
        mutate_on_import(session)
        report()
        pytest.exit("done", 0)

    @pytest.fixture
    def shared_checks(self) -> None:
        pytest.skip("only what every user has counts")


def main() -> int:
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    for name in WARM:
        importlib.import_module(name)
    from hypothesis import Phase, settings

    brief = {"max_examples": 5, "phases": [Phase.generate], "derandomize": True}
    settings.register_profile("brief", deadline=None, database=None, **brief)
    settings.load_profile("brief")
    rewrite(sys.argv[1:])
    if not constants:
        sys.exit(f"no constants in {' '.join(sys.argv[1:])}; choose from {', '.join(MODELS)}")
    return pytest.main(OPTIONS, plugins=[Plugin()])


if __name__ == "__main__":
    sys.exit(main())
