"""Mutation testing of floorapp/rules, on Linux: `pytest -p tests.mutation tests/rules tests/cases/disputes`.

It runs the tests once, to see which lines each reaches. Then, for each small change to a function, a forked
child runs the tests that reach it, until one fails. Changes to what is only said or drawn are left out.
`--mutate PATTERN` keeps the mutants whose name matches it, and `--mutants FILE` those that it lists.
"""

import ast
import copy
import gc
import mmap
import os
import re
import signal
import sys
import time
from collections import defaultdict
from inspect import signature
from pathlib import Path
from types import CodeType, FunctionType

from _pytest.runner import runtestprotocol

RULES = Path(__file__).resolve().parents[1] / "floorapp" / "rules"
ONLY_SAY = ("exhibits.py", "stamps.py", "cautions.py", "primary.py", "profile.py")
SAID = {
    *(
        "because",
        "branches",
        "readings",
        "relied_on",
        "unchecked",
        "asks",
        "ask",
        "lights",
        "exhibit",
        "short",
    ),
    *("cite", "prompt", "question", "choices", "note", "answer", "other_way", "marks", "words", "table_row"),
}
SAYING = {"warn", "Ask", "Branch", "Choice", "Exhibit", "Level", "Mark", "Span", "unchecked", "show"}
SWAPS = {
    ast.Lt: (ast.LtE, ast.GtE),
    ast.LtE: (ast.Lt, ast.Gt),
    ast.Gt: (ast.GtE, ast.LtE),
    ast.GtE: (ast.Gt, ast.Lt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
    ast.Is: (ast.IsNot,),
    ast.IsNot: (ast.Is,),
    ast.In: (ast.NotIn,),
    ast.NotIn: (ast.In,),
    ast.Add: (ast.Sub,),
    ast.Sub: (ast.Add,),
    ast.Mult: (ast.Add,),
    ast.Div: (ast.Mult,),
    ast.FloorDiv: (ast.Mult,),
}
NAMES = {"min": "max", "max": "min", "any": "all", "all": "any", "abs": "+"}


def is_text(node):
    match node:
        case ast.Constant(str(text)):
            return " " in text
        case ast.IfExp(_, body, other):
            return is_text(body) or is_text(other)
    return isinstance(node, ast.JoinedStr)


def only_says(node):
    match node:
        case ast.keyword(name) | ast.Assign([ast.Name(name)]) | ast.AugAssign(ast.Name(name)) if name in SAID:
            return True
        case ast.Call(ast.Name(name) | ast.Attribute(_, name)) if name in SAYING:
            return True
        case ast.If(_, body, []) | ast.For(_, _, body, []):
            return all(map(only_says, body))
        case ast.Expr(value):
            return only_says(value)
        case ast.FunctionDef(name):
            return name == "__str__" or name.endswith(("exhibit", "_words")) or "warn" in name
    return is_text(node)


def changed(node, **fields):
    other = copy.copy(node)
    vars(other).update(fields)
    return other


def variants(node):
    match node:
        case ast.Compare(_, ops):
            for at, op in enumerate(ops):
                yield from (changed(node, ops=[*ops[:at], new(), *ops[at + 1 :]]) for new in SWAPS[type(op)])
        case ast.BinOp(_, op) | ast.AugAssign(_, op):
            yield from (changed(node, op=new()) for new in SWAPS.get(type(op), ()))
        case ast.BoolOp(_, values):
            for at in range(len(values)):
                rest = values[:at] + values[at + 1 :]
                yield changed(node, values=rest) if rest[1:] else rest[0]
        case ast.UnaryOp(ast.Not() | ast.USub(), operand):
            yield operand
        case ast.IfExp(_, body, other):
            yield from (body, other)
        case ast.If():
            yield changed(node, test=ast.BoolOp(ast.And(), [node.test, ast.Constant(False)]))
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield ast.Constant(value + 1)
        case ast.Call(ast.Name("abs"), [operand]):
            yield operand
        case ast.Call(ast.Name(name)) if name in NAMES:
            yield changed(node, func=ast.Name(NAMES[name], ast.Load()))


def places(node, inside=False):
    """Each node in a function's body, with a way to put another in its place."""
    for field, value in ast.iter_fields(node):
        if field in ("annotation", "returns", "decorator_list", "pattern") or isinstance(
            value, ast.arguments
        ):
            continue
        for at, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
            if isinstance(child, ast.AST) and not only_says(child):
                holder, key = (vars(node), field) if at is None else (value, at)
                if inside and hasattr(child, "lineno"):
                    yield child, holder, key
                yield from places(child, inside or isinstance(child, ast.FunctionDef))


def mutants():
    for path in sorted(path for path in RULES.rglob("*.py") if path.name not in ONLY_SAY):
        tree = ast.parse(path.read_text("utf-8"))
        for node, holder, key in list(places(tree)):
            for other in variants(node):
                was, now = (ast.unparse(one).split("\n")[0][:110] for one in (node, other))
                holder[key] = ast.fix_missing_locations(ast.copy_location(copy.copy(other), node))
                last = node.test.end_lineno if isinstance(node, ast.If) else node.end_lineno
                yield f"{path.relative_to(RULES)}: {was}  ->  {now}", path, range(node.lineno, last + 1), tree
                holder[key] = node


def codes(code):
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield inner
            yield from codes(inner)


def fails(test):
    """Most need no fixture, and are quicker called than run."""
    given = getattr(test, "callspec", None)
    if (arguments := given.params if given else {}).keys() != signature(test.function).parameters.keys():
        return any(report.failed for report in runtestprotocol(test, log=False, nextitem=None))
    try:
        test.function(**arguments)
    except BaseException:
        return True
    return False


def killer(path, tree, functions, tests):
    """The first test that fails, or none."""
    running = memoryview(mmap.mmap(-1, 8)).cast("q")  # shared with the child
    if child := os.fork():
        return tests[running[0]] if os.waitpid(child, 0)[1] else None
    try:
        new = {(one.co_qualname, one.co_firstlineno): one for one in codes(compile(tree, str(path), "exec"))}
        for function in functions:
            old = function.__code__
            code = new.get((old.co_qualname, old.co_firstlineno))
            if code and code.co_freevars == old.co_freevars:
                function.__code__ = code
        for running[0], test in enumerate(tests):
            signal.alarm(60)
            if fails(test):
                os._exit(1)
        os._exit(0)
    finally:
        os._exit(1)


def pytest_addoption(parser):
    parser.addoption("--mutate", default="")
    parser.addoption("--mutants", type=Path)


def pytest_runtestloop(session):
    reached, took = defaultdict(set), {}

    def trace(frame, *_):
        if frame.f_code.co_filename.startswith(str(RULES)):
            reached[frame.f_code.co_filename, frame.f_lineno].add(test)
            return trace
        return None

    for test in session.items:
        began = time.process_time()
        sys.settrace(trace)
        failed = fails(test)
        sys.settrace(None)
        took[test] = time.process_time() - began
        assert not failed, f"{test.nodeid} fails with no mutant"
    functions = defaultdict(list)
    for one in gc.get_objects():
        if hasattr(type(one), "cache_clear") and str(one.__module__).startswith("floorapp.rules"):
            one.cache_clear()  # or a mutant would give the first run's answers
        if type(one) is FunctionType:
            functions[one.__code__.co_filename].append(one)
    wanted, count = session.config.getoption("mutate"), 0
    listed = file.read_text("utf-8") if (file := session.config.getoption("mutants")) else None
    killed = {}  # when each test last did; it is likely to kill the next mutant too
    gc.freeze()
    for name, path, lines, tree in mutants():
        if name in listed if listed is not None else re.search(wanted, name):
            count += 1
            tests = set().union(*(reached[str(path), line] for line in lines))
            likeliest = sorted(
                tests, key=lambda one: (-killed.get(one, 0), path.stem not in one.nodeid, took[one])
            )
            if tests and (test := killer(path, tree, functions[str(path)], likeliest)):
                killed[test] = count
            else:
                session.testsfailed += 1
                print(f"line {lines[0]} of {name}", file=sys.__stdout__, flush=True)
    print(f"{session.testsfailed} of {count} mutants survived", file=sys.__stdout__)
    return True
