"""Everything that a user can reach from `luxcue.__all__` has a docstring."""

import ast
import inspect
import sys
from itertools import pairwise
from typing import get_args, get_type_hints, is_typeddict

import luxcue


def assignments(tree):
    """For each name or `self.name` assigned in these statements, whether a string follows."""
    for statement, after in pairwise([*tree.body, None]):
        if isinstance(statement, ast.FunctionDef) and statement.name == "__init__":
            yield from ((name[5:], has) for name, has in assignments(statement) if name.startswith("self."))
        elif isinstance(statement, ast.Assign | ast.AnnAssign):
            target = statement.targets[0] if isinstance(statement, ast.Assign) else statement.target
            yield ast.unparse(target), isinstance(after, ast.Expr) and isinstance(after.value, ast.Constant)


def classes_in(annotation):
    """luxcue's own. The keys of a dict, such as a plan, are described in the manual."""
    if isinstance(annotation, type) and annotation.__module__.startswith("luxcue."):
        yield from () if is_typeddict(annotation) else [annotation]
    for argument in get_args(annotation):
        yield from classes_in(argument)


def members():
    """Each public member's name, and whether it has a docstring."""
    found, seen = {}, set()

    def visit(name, thing):
        thing = (
            getattr(thing, "fget", None) or getattr(thing, "func", None) or getattr(thing, "__func__", thing)
        )
        if inspect.isfunction(thing):
            found[name] = bool(thing.__doc__)
            for kind in classes_in(get_type_hints(thing).get("return")):
                visit(kind.__name__, kind)
        elif inspect.isclass(thing) and thing not in seen and thing.__module__.startswith("luxcue."):
            seen.add(thing)
            [tree] = ast.parse(inspect.getsource(thing)).body
            found[name] = bool(ast.get_docstring(tree))
            found.update(
                {f"{name}.{key}": has for key, has in assignments(tree) if key[0] != "_" and "." not in key}
            )
            for key, member in vars(thing).items():
                if key[0] != "_" or key == "__call__":
                    visit(f"{name}.{key}", member)
            for base in thing.__bases__:
                visit(base.__name__, base)

    for name in luxcue.__all__:
        if get_args(thing := getattr(luxcue, name)):  # an alias, such as Time
            module = sys.modules[f"luxcue.{luxcue._HOMES[name]}"]
            found[name] = dict(assignments(ast.parse(inspect.getsource(module))))[name]
        else:
            visit(name, thing)
    return found


def test_every_public_member_has_a_docstring():
    found = members()
    assert found.keys() >= {
        "BoundEffect.draw",
        "Pixels.x",
        "Pixels.row",
        "Controls.tap",
        "Problem.place",
        "Time",
    }
    assert [name for name, has_docstring in found.items() if not has_docstring] == []
