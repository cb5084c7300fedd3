"""Give Python's variables, which belong to their function, declarations in the narrowest block.

The assignments that one read can see, and all reads that see any of them, form a web. Each web
becomes a variable of its own, with its own type. So a name that a parallel loop assigns before it
reads it is private to an iteration, whatever else the function uses that name for.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple, cast

from .. import syntax as ast

_BEFORE_THE_BLOCK = -1
"""Where a parameter or a loop's variable is assigned."""


@dataclass(eq=False)
class _Value:
    """What one assignment gives, or where paths meet, any of several. None of those is no value."""

    inputs: "list[_Value | None]" = field(default_factory=list)
    same_web: "_Value | None" = None

    @property
    def web(self) -> "_Value":
        found = self
        while found.same_web:
            found = found.same_web
        return found


class _Block:
    def __init__(self, statements: list[ast.Statement]) -> None:
        self.statements = statements
        self.additions = defaultdict[int, list[ast.Statement]](list)
        """By the statement that they come before."""


class _Mention(NamedTuple):
    name: ast.Name
    value: _Value | None
    path: tuple[tuple[_Block, int], ...]
    """Each block around it, with the number of the statement that it is in."""
    is_read: bool

    @property
    def statement(self) -> ast.Statement | None:
        block, at = self.path[-1]
        return block.statements[at] if 0 <= at < len(block.statements) else None


_State = dict[str, _Value]


def _meet(states: Iterable[_State | None]) -> _State | None:
    """`None` stands for a point that cannot be reached."""
    if not (live := [state for state in states if state is not None]):
        return None
    found = {name: [state.get(name) for state in live] for each in live for name in each}
    return {
        name: cast(_Value, v[0]) if len(set(v)) == 1 else _Value(v) for name, v in found.items()
    }


class _Flow:
    """Follows the assignments to the reads, in the order in which they run."""

    def __init__(self) -> None:
        self.state: _State | None = {}
        self.mentions: list[_Mention] = []
        self.blocks: list[_Block] = []
        self._path: list[tuple[_Block, int]] = []
        self._exits: list[dict[type, list[_State | None]]] = []
        """For each loop, the states at its `break`s and its `continue`s."""

    def block(
        self,
        statements: list[ast.Statement],
        given: Sequence[ast.Name] = (),
        value: ast.Expression | None = None,
    ) -> None:
        self.blocks.append(block := _Block(statements))
        self._path.append((block, _BEFORE_THE_BLOCK))
        self._assign(*given)
        for at, node in enumerate(statements):
            self._path[-1] = block, at
            self._statement(node)
            if self.state is None:
                del statements[at + 1 :]
        self._path[-1] = block, len(statements)
        self._read(value)
        self._path.pop()

    def _assign(self, *names: ast.Name) -> None:
        for name in names:
            self.state = {**(self.state or {}), name.name: (value := _Value())}
            self.mentions.append(_Mention(name, value, tuple(self._path), False))

    def _read(self, tree: object) -> None:
        match tree:
            case ast.Name():
                value = (self.state or {}).get(tree.name)
                self.mentions.append(_Mention(tree, value, tuple(self._path), True))
            case ast.Computed():
                self.block(tree.statements, value=tree.value)
            case ast.Selection(_, traversal, test):
                self._for(traversal, [traversal.graph, traversal.vertices], traversal.names, test)
            case ast.Binary():
                self._read(tree.left)
                self._either(lambda: self._read(tree.right), lambda: None)
            case ast.Call():
                self._read(tree.arguments)
            case ast.Node():
                self._read(list(vars(tree).values()))
            case list():
                for each in tree:
                    self._read(each)

    def _either(self, *branches: Callable[[], None]) -> None:
        before, ends = self.state, []
        for branch in branches:
            self.state = before
            branch()
            ends.append(self.state)
        self.state = _meet(ends)

    def _statement(self, node: ast.Statement) -> None:
        match node:
            case ast.Assignment(_, ast.Name() as name, "=", value):
                self._read(value)
                self._assign(name)
            case ast.Assignment(_, target, "=", value):
                self._read([value, target])
            case ast.Unpack(_, names, value):
                self._read(value)
                self._assign(*names)
            case ast.If(_, condition, then, otherwise):
                self._read(condition)
                self._either(lambda: self.block(then), lambda: self.block(otherwise))
            case ast.While(_, condition, body):
                self._loop(node, lambda: self.block(body), condition)
            case ast.For():
                self._for(node, [node.first, node.last], [node.counter])
            case ast.ForEach():
                self._for(node, [node.items], [node.name])
            case ast.Traversal():
                self._for(node, [node.graph, node.vertices], node.names)
            case ast.ParFor():
                self._statement(node.loop)
            case ast.Break() | ast.Continue():
                self._exits[-1][type(node)].append(self.state)
                self.state = None
            case ast.Return() | ast.Evaluate(_, ast.Operation(_, "fail")):
                self._read(node)
                self.state = None
            case _:  # a reduction changes the variable that it reads, so it stays in that web
                self._read(node)

    def _for(
        self,
        node: ast.For | ast.ForEach | ast.Traversal,
        head: list[ast.Expression | None],
        names: Sequence[ast.Name],
        test: ast.Expression | None = None,
    ) -> None:
        self._read(head)
        self._loop([node, test], lambda: self.block(node.body, names, test), None)

    def _loop(self, tree: object, turn: Callable[[], None], test: ast.Expression | None) -> None:
        before = self.state or {}
        names = {node.name for node in ast.walk(tree) if isinstance(node, ast.Name)}
        carried = {name: _Value([before.get(name)]) for name in names}
        self.state = before | carried
        self._read(test)
        ended = None if isinstance(test, ast.Literal) and test.value else self.state
        self._exits.append(defaultdict(list))
        turn()
        exits = self._exits.pop()
        for state in filter(None, (self.state, *exits[ast.Continue])):
            for name, value in carried.items():
                value.inputs.append(state.get(name))
        self.state = _meet([ended, *exits[ast.Break]])


def _join_webs(mentions: Iterable[_Mention]) -> None:
    seen = set[_Value]()
    for read in (mention for mention in mentions if mention.is_read):
        pending = [read.value]
        for value in pending:
            if value is None or read.value is None:
                raise read.name.place.error(
                    f"'{ast.as_written(read.name.name)}' may have no value here; give it one "
                    "before the 'if' or the loop that assigns to it"
                )
            if value.web is not read.value.web:
                value.web.same_web = read.value.web
            if value not in seen:
                seen.add(value)
                pending += value.inputs


def _declare(web: list[_Mention], name: str) -> None:
    first, last = web[0], web[-1]
    levels = zip(*(each.path for each in web), strict=False)
    depth = sum(len({block for block, _ in level}) == 1 for level in levels)
    block, at = first.path[depth - 1]
    for each in web:
        each.name.name = name
        is_assigned = isinstance(s := each.statement, ast.Assignment) and s.target is each.name
        is_final = each is last and len(each.path) == depth and not _repeats(s)
        each.name.is_last = not is_assigned and (is_final or _is_returned_once(each, web))
    is_first_in_its_block = len(first.path) == depth
    if not is_first_in_its_block:
        block.additions[at].append(ast.Declaration(first.name.place, name, None, None))
    elif isinstance(s := first.statement, ast.Assignment):
        block.statements[at] = ast.Declaration(s.place, name, None, s.value)
    elif at != _BEFORE_THE_BLOCK or not any(map(_assigns, web[1:])):
        return
    # What a call or a loop gives cannot be assigned to, so the variable is a copy of that.
    for each in (each for each in web if each.path[-1][1] == _BEFORE_THE_BLOCK):
        place, own, each.name.name = each.name.place, replace(each.name), f"{name}$given"
        if each is first and is_first_in_its_block:
            copy = ast.Declaration(place, name, None, replace(each.name))
        else:
            copy = ast.Assignment(place, own, "=", replace(each.name))
        each.path[-1][0].additions[_BEFORE_THE_BLOCK].append(copy)


def _assigns(mention: _Mention) -> bool:
    statement = mention.statement
    is_target = isinstance(statement, ast.Assignment) and statement.target is mention.name
    return is_target or not mention.is_read


def _repeats(statement: ast.Statement | None) -> bool:
    return isinstance(statement, ast.While)


def _is_returned_once(mention: _Mention, web: list[_Mention]) -> bool:
    statement = mention.statement
    if not isinstance(statement, ast.Return):
        return False
    return [each for each in web if each.statement is statement][-1] is mention


def declare_variables(function: ast.Function) -> None:
    assert function.body is not None
    flow, parameters = _Flow(), [ast.Name(each.place, each.name) for each in function.parameters]
    flow.block(function.body, parameters)
    returns = [node for node in ast.walk(function.body) if isinstance(node, ast.Return)]
    if any(node.values for node in returns):
        bare = next((node for node in returns if not node.values), None)
        if bare or flow.state is not None:
            raise (bare or function).place.error(
                "this returns None on some paths and a value on others; return one on all"
            )
    _join_webs(flow.mentions)
    webs, counts = defaultdict[_Value, list[_Mention]](list), Counter[str]()
    for mention in flow.mentions:
        assert mention.value is not None
        webs[mention.value.web].append(mention)
    for web in webs.values():
        counts[name := web[0].name.name] += 1
        _declare(web, name if counts[name] == 1 else f"{name}$web{counts[name]}")
    for block in flow.blocks:
        numbered = enumerate([None, *block.statements, None], _BEFORE_THE_BLOCK)
        block.statements[:] = [
            each for at, node in numbered for each in (*block.additions[at], node) if each
        ]
    for parameter, name in zip(function.parameters, parameters, strict=True):
        parameter.name = name.name
