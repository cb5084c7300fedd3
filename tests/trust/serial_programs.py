"""Random serial programs over lists and arrays, each with a function that runs it in Python.

A statement has a line to itself, so the line of an error is known.
"""

import random
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

from trust.model import (
    EMPTY,
    NUMBERS,
    Array,
    Handle,
    Machine,
    copy_of,
    filled,
    put,
    scalar_of,
    with_scalar,
)
from trust.serial_expressions import (
    Expression,
    Expressions,
    Variable,
    binary,
    converted,
    indexed,
    literal,
    named,
    size,
)

_DEEPEST = 3


class _Break(Exception):
    pass


class _Return(Exception):
    pass


class _Function(NamedTuple):
    name: str
    parameters: list
    result: Variable
    body: Callable
    changes: set
    """The variables that it may assign to, or pass on to be assigned."""


def _run_all(statements):
    def run(m, frame):
        for statement in statements:
            statement(m, frame)

    return run


def _run_function(body, m, frame):
    with suppress(_Return):
        body(m, frame)


def _call(function, arguments, m, frame, line):
    """A variable is passed as itself. Any other array is copied in, and an element back out."""
    result, copied_back = function.result, []
    inner = {result.name: filled(result.type, m.convert(scalar_of(result.type), 0))}
    with m.line(line):
        for parameter, given in zip(function.parameters, arguments, strict=True):
            value = given.value(m, frame)
            if given.text != given.variable:
                value = copy_of(given.type, value)
                if given.locate and parameter.name in function.changes:
                    copied_back += [(given, value)] * isinstance(given.type, Array)
            inner[parameter.name] = value
    _run_function(function.body, m, inner)
    with m.line(line):
        for given, value in copied_back:
            put(given.type, *given.locate(m, frame), value)
    return inner[result.name]


class SerialProgram(Expressions):
    def __init__(self, seed):
        rng = random.Random(seed)
        super().__init__(rng, daring=rng.choice([0, 0.01, 0.03]))
        self.lines, self.indent, self.names = ["element Vertex end", "element Edge end"], 0, 0
        # Few lengths and types, so that arrays meet.
        self.lengths = [rng.randint(1, 40), rng.choice([1, 2, 3, 4, 4, 8, 16, 32, 33, 1500])]
        self.scalars = [*rng.choices(NUMBERS, k=2) * 4, *NUMBERS, "bool"]
        self.functions, self.loops, self.changes, self.result = [], 0, set(), None
        self.globals = [Variable(self._name(), self._array(), is_global=True) for _ in range(2)]
        self.globals.append(Variable("trace", Handle("double", ""), is_global=True))
        for each in self.globals:
            self._emit(f"const {each.name} : {each.type};")
        for _ in range(rng.randint(0, 3)):
            self._function()
        self._entry()
        self.text = "\n".join(self.lines)

    def _name(self):
        self.names += 1
        return f"v{self.names}"

    def _emit(self, text):
        self.lines.append("    " * self.indent + text)
        return len(self.lines)

    def _array(self):
        type_ = Array(self.rng.choice(self.scalars), self.rng.choice(self.lengths))
        return Array(type_, self.rng.randint(1, 3)) if self.chance(0.2) else type_

    def _item(self):
        return self._array() if self.chance(0.5) else self.rng.choice(self.scalars)

    def _type(self):
        if self.chance(0.7):
            return self._item()
        list_ = Handle(self._item(), "")
        return Handle(list_, "") if self.chance(0.15) else list_

    def _simple(self, text, action):
        line = self._emit(text)

        def run(m, frame):
            with m.line(line):
                action(m, frame)

        return run

    def _tested(self, text, expression):
        line = self._emit(text)

        def value(m, frame):
            with m.line(line):
                return expression.value(m, frame)

        return value

    def _block(self, count, *variables, only=None):
        before, self.indent = len(self.variables), self.indent + 1
        self.variables += variables
        statements = [(only or self._statement)() for _ in range(count)]
        del self.variables[before:]
        self.indent -= 1
        return _run_all(statements)

    def _statement(self):
        kinds = [self._declare] * 2 + [self._assign] * 5 + [self._observe, self._append, self._pop]
        kinds += [self._call] * 3 * bool(self.functions)
        if self.indent < _DEEPEST + 1:
            kinds += [self._if, self._range, self._for_each, self._while, self._leave]
            kinds += [self._over_places] * 3
        while not (statement := self.rng.choice(kinds)()):
            pass
        return statement

    def _declare(self, value=None):
        variable = Variable(self._name(), value.type if value else self._type())
        value = value or self.exact(variable.type)
        self.variables.append(variable)

        def declare(m, frame):
            frame[variable.name] = copy_of(variable.type, value.value(m, frame))

        return self._simple(f"var {variable.name} : {variable.type} = {value.text};", declare)

    def _assign(self, target=None):
        is_array = self.chance(0.5)
        kind = Array if is_array else str if self.chance(0.9) else Handle
        target = target or self.stored(
            lambda type_: isinstance(type_, kind) and not getattr(type_, "over", ""), to_write=True
        )
        if not target:
            return None
        self.changes.add(target.variable)
        type_, scalar = target.type, scalar_of(target.type)
        symbol = "" if scalar == "bool" else self.rng.choice(["", "", "+", "-", "min", "max"])
        if isinstance(type_, Handle):
            symbol, value = "", self.exact(type_)
        else:
            value = self.fitting(type_) if symbol else converted(self.fitting(type_), scalar)
            symbol = "+" if symbol == "-" and scalar == "uint" and self.chance(0.8) else symbol

        def assign(m, frame):
            (holder, key), new = target.locate(m, frame), value.value(m, frame)
            if symbol:
                new = m.each(lambda a, b: m.reduce(symbol, scalar, a, b), holder[key], new)
            put(type_, holder, key, new)

        return self._simple(f"{target.text} {symbol}= {value.text};", assign)

    def _observe(self, value=None):
        value = converted(value or self.computed(), "double")
        return self._simple(
            f"trace.append({value.text});",
            lambda m, frame: m.globals["trace"].append(value.value(m, frame)),
        )

    def _list(self):
        return self.stored(lambda type_: isinstance(type_, Handle) and not type_.over)

    def _append(self):
        if not (list_ := self._list()):
            return None
        if self.chance(self.daring):
            return self._simple(f"{list_.text}.clear();", lambda *at: list_.value(*at).clear())
        item = self.exact(list_.type.item)
        return self._simple(
            f"{list_.text}.append({item.text});",
            lambda *at: list_.value(*at).append(item.value(*at)),
        )

    def _pop(self):
        if not (list_ := self._list()):
            return None

        def pop(m, frame):
            items = list_.value(m, frame)
            return items.pop() if items else filled(list_.type.item, m.fault(EMPTY))

        def popped():
            return self._declare(Expression(f"{list_.text}.pop()", list_.type.item, pop))

        if self.chance(0.1 + 10 * self.daring):
            return popped()
        test = binary(">=", size(list_), literal(2))
        return self._if(test, lambda: _run_all([popped(), self._statement()]))

    def _if(self, test=None, only=None):
        test = test or self.test()
        holds = self._tested(f"if {test.text}", test)
        then, otherwise = self._block(1 if only else self.rng.randint(1, 2), only=only), None
        if self.chance(0.25):
            self._emit("else")
            otherwise = self._block(1)
        self._emit("end")
        return lambda *at: then(*at) if holds(*at) else otherwise and otherwise(*at)

    def _leave(self):
        def leave():
            breaks = self.loops and self.chance(0.5)
            value = not breaks and self.result and self.chance(0.7) and self.exact(self.result.type)
            result = self.result
            text = "break;" if breaks else f"return {value.text};" if value else "return;"
            run = self._simple(
                text,
                lambda m, frame: (
                    value and put(result.type, frame, result.name, value.value(m, frame))
                ),
            )

            def jump(m, frame):
                run(m, frame)
                raise _Break if breaks else _Return

            return jump

        return self._if(only=leave) if self.loops or self.result else None

    def _loop(self, heading, items, variable, only=None):
        """`items` gives a Python iterable."""
        start = self._tested(heading, items)
        self.loops += 1
        body = self._block(self.rng.randint(1, 2 if only else 3), variable, only=only)
        self.loops -= 1
        self._emit("end")

        def run(m, frame):
            try:
                for item in start(m, frame):
                    frame[variable.name] = copy_of(variable.type, item)
                    body(m, frame)
            except _Break:
                pass

        return run

    def _count(self, span, only=None):
        counter = Variable(self._name(), "int", is_fixed=True, span=span)
        heading = f"for {counter.name} in {span.start}:{span.stop}"
        return self._loop(heading, Expression("", None, lambda *_: span), counter, only)

    def _range(self):
        if self.chance(0.5):
            return self._count(range(self.rng.randint(0, 1), self.rng.randint(2, 4)))
        last = binary("min", named(self.variables[0]), literal(5))
        counter = Variable(self._name(), "int", is_fixed=True)
        items = Expression("", None, lambda *at: range(last.value(*at)))
        return self._loop(f"for {counter.name} in 0:{last.text}", items, counter)

    def _over_places(self):
        """A loop that may become one step on vectors, with only arrays and its counter in sight."""
        length = self.rng.choice(self.lengths)
        span = range(self.chance(0.2) * (length > 2), length - self.chance(0.2) * (length > 2))

        def holds_numbers(type_):
            return isinstance(type_, Array) and type_.length == length and type_.item in NUMBERS

        def place(to_write=False):
            array = self.stored(holds_numbers, to_write=to_write)
            counter = named(self.variables[-1])
            return indexed(array, counter if self.chance(0.85) else self.index(array))

        def assign():
            leaf, self._leaf = self._leaf, lambda shape: place() if self.chance(0.8) else any_leaf()
            statement = self._assign(place(to_write=True))
            self._leaf = leaf
            return statement

        def any_leaf():
            return self.stored(lambda type_: isinstance(type_, str))

        return self.stored(holds_numbers, to_write=True) and self._count(span, assign)

    def _for_each(self):
        items = self.stored(
            lambda type_: not isinstance(type_, str) and not getattr(type_, "over", "")
        )
        if not items or getattr(items.type, "length", 0) > 40:
            return None
        item = Variable(self._name(), items.type.item, is_fixed=True)
        start = items._replace(value=lambda *at: copy_of(items.type, items.value(*at)))
        return self._loop(f"for {item.name} in {items.text}", start, item)

    def _while(self):
        turns = Variable(self._name(), "int", is_fixed=True)
        self._emit(f"var {turns.name} : int = 0;")
        heading = f"while {turns.name} < 3 {turns.name} += 1;"
        return self._loop(heading, Expression("", None, lambda *_: range(1, 4)), turns)

    def _call(self):
        function, arguments = self.rng.choice(self.functions), []
        for parameter in function.parameters:
            wanted = parameter.type
            given = self.chance(0.85) and self.stored(
                lambda t, wanted=wanted: t == wanted, to_write=True
            )
            given = given or self.exact(wanted)
            if isinstance(wanted, Array) and not given.locate and given.text[0] == "v":
                given = self.new_array(wanted, self.fitting(scalar_of(wanted), 0))
            if parameter.name in function.changes:
                self.changes.add(given.variable)
            arguments.append(given)
        result = Variable(self._name(), function.result.type)
        listed = ", ".join(given.text for given in arguments)
        line = self._emit(f"var {result.name} = {function.name}({listed});")
        self.variables.append(result)

        def run(m, frame):
            frame[result.name] = _call(function, arguments, m, frame, line)

        return run

    def _body(self, heading, parameters, count):
        """It ends by tracing all that it can see."""
        self._emit(heading)
        self.variables, self.changes, self.indent = [*parameters, *self.globals[:2]], set(), 1
        statements = [self._statement() for _ in range(count)]
        for variable in self.variables[len(parameters) + 2 :]:
            statements.append(self._trace(named(variable)))
        self.indent = 0
        self._emit("end")
        return _run_all(statements)

    def _trace(self, value):
        if isinstance(value.type, str):
            return self._observe(value)
        item = Variable(self._name(), value.type.item)
        self._emit(f"for {item.name} in {value.text}")
        inner = self._block(1, only=lambda: self._trace(named(item)))
        self._emit("end")

        def run(m, frame):
            for each in value.value(m, frame):
                frame[item.name] = each
                inner(m, frame)

        return run

    def _function(self):
        types = ["int", *(self._type() for _ in range(self.rng.randint(0, 2)))]
        types += [self.rng.choice(self.globals[:2]).type] * self.rng.randint(0, 2)
        parameters = [Variable(self._name(), type_) for type_ in types]
        name, self.result = self._name(), Variable(self._name(), self._item())
        heading = f"func {name}({_listed(parameters)}) -> {_listed([self.result])}"
        body = self._body(heading, [*parameters, self.result], self.rng.randint(2, 4))
        self.functions.append(_Function(name, parameters, self.result, body, self.changes))

    def _entry(self):
        shared = self.globals[0].type
        types = ["int", self.rng.choice(NUMBERS), self._array(), Handle(self._item(), "")]
        types += [with_scalar(self._array(), scalar_of(shared))]
        types += [
            Handle(self.rng.choice([shared, self._item()]), self.rng.choice(["Vertex", "Edge"]))
        ]
        self.parameters = [Variable(self._name(), type_) for type_ in types]
        self.result = None
        body = self._body(f"func work({_listed(self.parameters)})", self.parameters, 7)
        self.results = [*self.parameters[2:], *self.globals]
        results = [each._replace(name=f"final_{each.name}") for each in self.results]
        graph = "g : edgeset{Edge}(Vertex, Vertex)"
        self._emit(f"export func run({graph}, {_listed(self.parameters)}) -> ({_listed(results)})")
        self._emit(f"    work({', '.join(each.name for each in self.parameters)});")
        self._emit(f"    return {', '.join(each.name for each in self.results)};")
        self._emit("end")
        self._work = body

    def answer(self, arguments):
        """It changes the arguments, and may raise `Stop` or `Undecided`."""
        m = Machine()
        for each in self.globals:
            m.globals[each.name] = filled(each.type, m.convert(scalar_of(each.type), 0))
        given = {each.name: value for each, value in zip(self.parameters, arguments, strict=True)}
        _run_function(self._work, m, dict(given))
        return [(given | m.globals)[each.name] for each in self.results]


def _listed(variables):
    return ", ".join(f"{each.name} : {each.type}" for each in variables)
