"""A Lisp program, with each form put as the Python that would hold the same data."""

import ast
import re

from .data import MAX_DEPTH, TOO_DEEP, Flaw, Script, check_stop
from .lists import CLOSERS
from .names import role_of
from .python import Variables
from .scripts import LIST

_DEFINERS = r"setq|setf|set!|def(?:ine|var|parameter|constant|const)?"
SIGNS = re.compile(
    rf"""^[ \t]*+ '?\(++ (?: (?:{_DEFINERS}|defun|in-package|let\*?)\s | :\w | n[ ]\.?[ ]?\d++\) )
    | ^[ \t]*+ ;.*+ \s++ '?\(                                         # a comment above a list
    | \A\s*+ '?\( [-0-9()\s']++ (?<=[)\s]) ; (?![ ;]*+[-0-9 ]*+[()])  # or after it, and no canon
    | \A\s*+ (?:'?\(\s*+){{1,2}}+ [0-9]++ \s++ '?\( [-0-9()\s']++ \Z      # (72 (0 8 16))""",
    re.MULTILINE | re.VERBOSE | re.IGNORECASE,
)
_TOKEN = re.compile(
    r"\#\|(?s:.*?)(?:\|\#|\Z)|;.*|\#\\.|\#lang.*|[\s,]|['`\#]++(?=[(\[])"
    rf"""|("(?:[^"\\]|\\(?s:.))*+"|{LIST}|[][(){{}}]|[^][(){{}}\s,;]++)"""
)


def read_lisp(text: str) -> Script:
    """The definitions and lists of a program.

    >>> [(line.name, line.value) for line in read_lisp("(setq n 9 a '(0 3 6)) ; mine") if line.name]
    [('n', 9), ('a', '(0 3 6)')]
    """
    script, stack, line = Variables(), list[tuple[int, list[ast.expr]]](), 1
    for found in _TOKEN.finditer(text):
        check_stop()
        token, start, line = found[1], line, line + found[0].count("\n")
        if token in CLOSERS:
            stack.append((line, []))
        elif token:
            if token not in CLOSERS.values():
                node = _atom(token)
            elif stack:
                start, items = stack.pop()
                node = _form(items, script, start, is_certain=not stack)
            else:
                raise Flaw(line, f"A {token} has no partner. Check the brackets.")
            node.lineno = start
            if stack:
                stack[-1][1].append(node)
            else:
                script.take([ast.Expr(node, lineno=start, col_offset=0)])
        if len(stack) > MAX_DEPTH:
            raise Flaw(line, TOO_DEEP)
    if stack:
        raise Flaw(stack[0][0], "A bracket is never closed. Is the text cut short?")
    return script.lines


def _atom(token: str) -> ast.expr:
    if token[0] in CLOSERS:
        return _call("_", [ast.Constant(" ".join(token.split()))])
    if re.fullmatch(r"-?[0-9]{1,18}", token):
        return ast.Constant(int(token))
    return ast.Constant(token[1:-1]) if token[0] == '"' else ast.Name(token.lower(), ast.Load())


def _call(function: str, arguments: list[ast.expr]) -> ast.Call:
    return ast.Call(ast.Name(function, ast.Load()), arguments, [])


def _form(items: list[ast.expr], script: Variables, line: int, is_certain: bool) -> ast.expr:
    """The expression for a form. A definition is given to the script at once."""
    names = [item.id if isinstance(item, ast.Name) else "" for item in items]
    head, rest = "".join(names[:1]), [item for item in items[1:] if getattr(item, "id", 0) != "."]
    if re.fullmatch(_DEFINERS, head):
        if rest and head.startswith("def") and not isinstance(rest[0], ast.Name):
            return _call("define …", rest[1:])  # a function of Scheme
        if len(rest) % 2 and rest[1:] and not isinstance(getattr(rest[-1], "value", 0), str):
            raise Flaw(line, f"The {head} has a name or a value too many. Check its brackets.")
        for place, value in zip(rest[::2], rest[1::2], strict=False):
            if isinstance(place, ast.Name):
                script.take([ast.Assign([place], value, lineno=line)], is_certain)
            else:  # as in (setf (nth 3 a) 5)
                _form([_atom("set-place!"), place], script, line, is_certain)
        return ast.Constant(None)
    if re.fullmatch(r"push(?:new)?|pop|incf|decf|nconc|nreverse|sort|delete|rplac[ad]|.*!", head):
        inside = (node for item in rest for node in ast.walk(item) if isinstance(node, ast.Name))
        script.change(line, [script.known.get(node.id) for node in inside])
    if len(items) % 2 == 0 and items and all(name.startswith(":") for name in names[::2]):
        return ast.Dict([*items[::2]], items[1::2])
    if role_of(head) and rest:  # a pair: (n . 72), (onsets 0 8 16), or a binding of `let`
        return ast.Dict([items[0]], [ast.List(rest, ast.Load()) if rest[1:] else rest[0]])
    if head == "quote" and rest:
        return rest[0]
    if head not in ("", "list", "vector"):
        return _call(f"{head} …", rest)  # no function of Lisp is one of Python's
    items = rest if head else items
    pairs = [item for item in items if isinstance(item, ast.Dict) and len(item.keys) == 1]
    if len({getattr(pair.keys[0], "id", "") for pair in pairs}) == len(items) > 1:
        return ast.Dict([pair.keys[0] for pair in pairs], [pair.values[0] for pair in pairs])
    return ast.List(items, ast.Load())
