"""Find the few statements of a chapter that an answer depends on, so that the rest need not run.

A statement is needed if it gives a value to a name that a needed statement uses, or if it changes
that value afterwards, as `sim.run()` and `results[key] = ...` do. Prints, figures, asserts and
studies whose results go unused are neither.
"""

import ast
import dis
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType

#: desim's names that need an installed package.
NOT_IN_THE_CORE = {"arrays", "fit", "fit_rate", "plots", "read_log"}
#: Methods that change their object: those of containers, of a simulation, and of a generator.
_METHODS = {
    *("append", "appendleft", "extend", "extendleft", "insert", "pop", "popleft", "popitem"),
    *("remove", "discard", "clear", "sort", "reverse", "rotate", "update", "setdefault"),
    *("run", "step", "start", "schedule", "schedule_at", "cancel", "add", "set", "reset"),
    *("level", "tally", "watch", "put", "interrupt", "release", "observe"),
    *(name for name in dir(random.Random) if not name.startswith("_")),
}
#: Functions that change their first argument.
_FUNCTIONS = {"next", "setattr", "shuffle", "heappush", "heappop", "heapify", "insort"}

_Function = ast.FunctionDef | ast.AsyncFunctionDef
_Definition = _Function | ast.ClassDef | ast.Import | ast.ImportFrom
#: For each of the chapter's functions and methods: its parameters, and the names that it changes.
_Effects = dict[str, tuple[list[str], set[str]]]


@dataclass
class Statement:
    """One statement at the top of a cell."""

    node: ast.stmt
    code: CodeType
    #: The names that it uses as it runs.
    uses: set[str] = field(default_factory=set)
    #: The names that its functions will use, whenever they are called.
    uses_later: set[str] = field(default_factory=set)
    #: The names that it gives a value to.
    binds: set[str] = field(default_factory=set)

    @property
    def is_definition(self) -> bool:
        """Is it a `def`, a `class` or an import?"""
        return isinstance(self.node, _Definition)


@lru_cache(maxsize=500)
def statements(source: str, filename: str) -> list[Statement]:
    """A cell's statements. Each imported name gets its own, so that one can fail alone."""
    nodes: list[ast.stmt] = []
    for node in ast.parse(source, filename).body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            nodes += [type(node)(**vars(node) | {"names": [name]}) for name in node.names]
        else:
            nodes.append(node)
    return [_statement(node, filename) for node in nodes]


def needed(earlier: Sequence[Statement], answer: Sequence[Statement]) -> list[tuple[int, set[str]]]:
    """Where in `earlier` the statements that `answer` needs are, and the names each affects."""
    program, effects = [*earlier, *answer], _Effects()
    changes = [_changes(statement.node, effects) for statement in earlier]
    chosen: set[int] = set()
    seen: set[tuple[str, int]] = set()

    def use(name: str, place: int) -> None:
        """Choose whatever makes the value that `name` has just before `place`."""
        if (name, place) in seen:
            return
        seen.add((name, place))
        bindings = [n for n, statement in enumerate(program) if name in statement.binds]
        if not bindings or bindings[0] >= place:
            return
        made = max(n for n in bindings if n < place)
        choose(made)
        for later in program[made].uses_later:
            use(later, place)
        # Changes after `place` count too: by then another object may be holding this one.
        for n in range(made + 1, min([n for n in bindings if n > made] + [len(earlier)])):
            if name in changes[n] and (not program[made].is_definition or _seeds(program[n].node)):
                choose(n)

    def choose(place: int) -> None:
        if place not in chosen:
            chosen.add(place)
            for name in program[place].uses:
                use(name, place)
            for name in program[place].binds if not program[place].is_definition else ():
                use(name, place + 1)

    for place, statement in enumerate(program):
        is_star = isinstance(statement.node, ast.ImportFrom) and not statement.binds
        if place >= len(earlier) or is_star:
            choose(place)
    defined = {name for statement in earlier if statement.is_definition for name in statement.binds}
    return [
        (n, earlier[n].binds | changes[n] - defined) for n in sorted(chosen) if n < len(earlier)
    ]


def _statement(node: ast.stmt, filename: str) -> Statement:
    found = Statement(node, compile(ast.Module([node], []), filename, "exec"))
    for step in dis.get_instructions(found.code):  # in the order of running
        used: set[str] = set()
        if step.opname in ("LOAD_NAME", "LOAD_GLOBAL", "DELETE_NAME"):
            used = {step.argval}
        elif step.opname in ("STORE_NAME", "STORE_GLOBAL"):
            found.binds.add(step.argval)
        elif isinstance(step.argval, CodeType):
            used = set(_loaded(step.argval, "LOAD_NAME"))  # in a class's body
            inside = set(_loaded(step.argval, "LOAD_GLOBAL"))
            holds_lambdas = isinstance(node, ast.Assign) and isinstance(
                node.value, ast.Lambda | ast.Dict | ast.List
            )
            (found.uses_later if found.is_definition or holds_lambdas else used).update(inside)
        found.uses |= used - found.binds
    if isinstance(node, ast.If):  # the earlier value may stand
        found.uses |= found.binds
    return found


def _loaded(code: CodeType, how: str) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname == how:
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _loaded(step.argval, how)


def _changes(node: ast.stmt, effects: _Effects) -> set[str]:
    """The names whose values a statement changes. A function's are kept in `effects` instead."""
    if not isinstance(node, _Definition):
        return _changed_in(node, effects)
    for function in node.body if isinstance(node, ast.ClassDef) else [node]:
        if isinstance(function, _Function):
            parts = list(ast.walk(function))
            shared = {name for part in parts if isinstance(part, ast.Global) for name in part.names}
            own = {p.id for p in parts if isinstance(p, ast.Name) and isinstance(p.ctx, ast.Store)}
            own |= {part.arg for part in parts if isinstance(part, ast.arg)}
            parameters = [arg.arg for arg in function.args.posonlyargs + function.args.args]
            changed = _changed_in(function, effects) - (own - set(parameters)) | shared
            effects[function.name if function is node else f".{function.name}"] = (
                parameters,
                changed,
            )
    return set()


def _changed_in(node: ast.AST, effects: _Effects) -> set[str]:
    targets: list[ast.expr] = []
    names: set[str] = set()
    for part in ast.walk(node):
        if isinstance(part, ast.Attribute | ast.Subscript) and not isinstance(part.ctx, ast.Load):
            targets.append(part)
        if not isinstance(part, ast.Call):
            continue
        called, arguments = getattr(part.func, "id", ""), part.args
        if isinstance(part.func, ast.Attribute):
            called, arguments = f".{part.func.attr}", [part.func.value, *part.args]
            targets += [part.func.value] * (part.func.attr in _METHODS)
        elif not part.args and not part.keywords:  # a sampler moves on with each call
            targets.append(part.func)
        if called.lstrip(".") in _FUNCTIONS:
            targets += part.args[:1]
        parameters, changed = effects.get(called, ([], set()))
        given = dict(zip(parameters, arguments, strict=False))
        given |= {keyword.arg or "": keyword.value for keyword in part.keywords}
        targets += [value for name, value in given.items() if name in changed]
        names |= changed - set(parameters)
    for target in targets:
        while isinstance(target, ast.Attribute | ast.Subscript):
            target = target.value
        if isinstance(target, ast.Name):
            names.add(target.id)
    return names


def _seeds(node: ast.stmt) -> bool:
    """Is it a call like `random.seed(1)`, the one change to a module that matters later?"""
    call = node.value if isinstance(node, ast.Expr) else None
    return isinstance(call, ast.Call) and getattr(call.func, "attr", "") == "seed"
