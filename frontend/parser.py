"""Tokens to a syntax tree, by recursive descent."""

from collections.abc import Generator
from contextlib import ExitStack, contextmanager

from . import syntax as ast
from .lexer import Cursor, Token, split_schedule, tokenize
from .limits import MAX_CHAIN, MAX_FUNCTIONS, MAX_NESTING
from .source import Source

_KEYWORDS = frozenset(
    {"and", "break", "const", "delete", "element", "elif", "else", "end", "export", "extern"}
    | {"false", "for", "func", "if", "in", "new", "not", "or", "print", "true", "var", "while"}
    | {"xor"}
)
_NOT, _COMPARISON, _NEGATION = 3, 4, 7
_PRECEDENCE = {
    **dict.fromkeys(("or", "xor"), 1),
    "and": 2,
    **dict.fromkeys(("==", "!=", "<", "<=", ">", ">="), _COMPARISON),
    **dict.fromkeys(("+", "-"), 5),
    **dict.fromkeys(("*", "/"), 6),
}
_CONTAINERS = ("vector", "vertexset", "edgeset", "priority_queue")


def parse(source: Source) -> ast.Module:
    module = ast.Module([], [], [], [])
    _parse_into(module, source)
    return module


def _parse_into(module: ast.Module, source: Source) -> None:
    algorithm, _ = split_schedule(tokenize(source))
    _Parser(algorithm).module(module, source)


def parse_type(source: Source) -> ast.TypeName:
    parser = _Parser(tokenize(source))
    found = parser.type()
    if parser.peek().kind != "eof":
        raise parser.unexpected("the end of the type")
    return found


class _Parser(Cursor):
    _depth = 0

    def module(self, module: ast.Module, source: Source) -> None:
        """Adds the declarations of a file, and those of the files that it includes, in order."""
        includes = iter(source.includes)
        while self.peek().kind != "eof":
            if self.accept("include"):
                if self.peek().kind != "string":
                    raise self.unexpected("the name of a file in double quotes")
                self.next()
                self.expect(";")
                if included := next(includes):
                    _parse_into(module, included)
            elif self.accept("element"):
                module.elements.append(self.name())
                self.expect("end")
            elif self.accept("type"):
                name = self.name()
                self.expect("=")
                module.aliases.append(ast.Alias(name.place, name.name, self.type()))
                self.expect(";")
            elif self.at("const", "var"):
                module.globals.append(self.declaration())
            elif self.at("func", "export", "extern"):
                if len(module.functions) == MAX_FUNCTIONS:
                    raise self.peek().place.error(f"there are more than {MAX_FUNCTIONS} functions")
                module.functions.append(self.function())
            elif not self.accept(";"):
                raise self.unexpected(
                    "include, element, type, const, func, export, extern or 'schedule:'"
                )

    def name(self) -> ast.Name:
        if self.peek().kind != "name" or self.peek().text in _KEYWORDS:
            raise self.unexpected("a name")
        token = self.next()
        return ast.Name(token.place, token.text)

    def type(self) -> ast.TypeName:
        name, element, arguments = self.name(), None, []
        length = None
        if name.name == "list" and self.at("{"):
            with self.nested():
                arguments = self.listed("{", self.type, "}")
            if not arguments:
                raise name.place.error("expected list{type}")
        elif name.name in _CONTAINERS:
            if name.name == "vector" and self.accept("["):
                length = self.expression()
                self.expect("]")
            else:
                self.expect("{")
                element = self.name()
                self.expect("}")
            if name.name != "vertexset":
                with self.nested():
                    arguments = self.listed("(", self.type, ")")
        return ast.TypeName(name.place, name.name, element, arguments, length)

    def parameter(self) -> ast.Parameter:
        name = self.name()
        self.expect(":")
        return ast.Parameter(name.place, name.name, self.type())

    def function(self) -> ast.Function:
        exported = self.accept("export")
        external = not exported and self.accept("extern")
        opening = self.expect("func")
        name = self.name()
        captures = self.listed("[", self.parameter, "]") if self.at("[") else []
        parameters = self.listed("(", self.parameter, ")")
        results, body = [], None
        if self.accept("->"):
            results = self.listed("(", self.parameter, ")") if self.at("(") else [self.parameter()]
        if external:
            self.expect(";")
        else:
            body = self.closed_block(opening)
        return ast.Function(name.place, name.name, captures, parameters, results, body, exported)

    def block(self, opening: Token) -> list[ast.Statement]:
        statements = []
        with self.nested(), ExitStack() as guards:
            while not self.at("end", "elif", "else"):
                if self.peek().kind == "eof" or self.at("func", "export", "extern"):
                    raise opening.place.error(f"this {opening} has no 'end'")
                if not self.accept(";"):
                    # What follows a break or a return is compiled as if it stood in an `if`.
                    if statements and ast.may_leave(statements[-1]):
                        guards.enter_context(self.nested())
                    statements.append(self.statement())
        return statements

    def closed_block(self, opening: Token) -> list[ast.Statement]:
        statements = self.block(opening)
        self.expect("end")
        return statements

    def statement(self) -> ast.Statement:
        token = self.peek()
        if token.kind == "label":
            self.next()
            with self.nested():
                return ast.Labelled(token.place, token.text.strip("# "), self.statement())
        if self.at("var", "const"):
            return self.declaration()
        if self.at("if"):
            return self.conditional()
        if self.accept("while"):
            return ast.While(token.place, self.expression(), self.closed_block(token))
        if self.accept("for"):
            return self.for_loop(token)
        if self.at("par_for") and self.peek(1).kind == "name" and not self.names_a_variable():
            if isinstance(loop := self.for_loop(self.next()), ast.ForNeighbors):
                raise token.place.error("a par_for cannot run over neighbours; use 'for'")
            return ast.ParFor(token.place, loop)
        statement = self.simple_statement()
        self.expect(";")
        return statement

    def simple_statement(self) -> ast.Statement:
        place = self.peek().place
        if self.accept("break"):
            return ast.Break(place)
        if self.accept("delete"):
            return ast.Delete(place, self.expression())
        if self.accept("print"):
            return ast.Print(place, self.expressions())
        if self.at("return") and not self.names_a_variable():
            self.next()
            return ast.Return(place, [] if self.at(";") else self.expressions())
        target = self.expression()
        place, operator = self.peek().place, ""
        if self.at("min", "max") and self.peek(1).text == "=":
            operator = self.next().text
        elif not self.at("=", "+=", "-="):
            return ast.Evaluate(target.place, target)
        return ast.Assignment(place, target, operator + self.next().text, self.expression())

    def names_a_variable(self) -> bool:
        """Whether the word that starts a statement is used as a name, as any new word may be."""
        follows = self.peek(1).text
        reduces = follows in ("min", "max") and self.peek(2).text == "="
        return reduces or follows in ("=", "+=", "-=", "[", ".")

    def expressions(self) -> list[ast.Expression]:
        values = [self.expression()]
        while self.accept(","):
            values.append(self.expression())
        return values

    def declaration(self) -> ast.Declaration:
        self.next()
        name = self.name()
        type_ = self.type() if self.accept(":") else None
        value = self.expression() if self.accept("=") else None
        if type_ is None and value is None:
            raise self.unexpected("':' and a type, or '=' and a value")
        self.expect(";")
        return ast.Declaration(name.place, name.name, type_, value)

    def conditional(self) -> ast.If:
        opening = self.next()
        condition, then = self.expression(), self.block(opening)
        if self.at("elif"):
            with self.nested():
                return ast.If(opening.place, condition, then, [self.conditional()])
        otherwise = self.block(opening) if self.accept("else") else []
        self.expect("end")
        return ast.If(opening.place, condition, then, otherwise)

    def for_loop(self, opening: Token) -> ast.For | ast.ForEach | ast.ForNeighbors:
        names = [self.name()]
        while self.accept(","):
            names.append(self.name())
        self.expect("in")
        match self.expression():
            case ast.MethodCall(_, edges, "neighbors", [vertex]):
                body = self.closed_block(opening)
                return ast.ForNeighbors(opening.place, names, edges, vertex, body)
            case first if len(names) == 1 and self.accept(":"):
                last = self.expression()
                return ast.For(opening.place, names[0], first, last, self.closed_block(opening))
            case items if len(names) == 1:
                return ast.ForEach(opening.place, names[0], items, self.closed_block(opening))
            case other:
                raise other.place.error("only a loop over edges.neighbors(v) takes several names")

    def expression(self, weakest: int = 1) -> ast.Expression:
        with self.nested():
            left, compared = self.operand(), False
            while (precedence := _PRECEDENCE.get(self.peek().text, 0)) >= weakest:
                token = self.next()
                if precedence == _COMPARISON and compared:
                    raise token.place.error("comparisons do not chain; join them with 'and'")
                compared = precedence == _COMPARISON
                right = self.expression(precedence + 1)
                left = self.chained(ast.Binary(token.place, token.text, left, right))
            return left

    def operand(self) -> ast.Expression:
        token = self.peek()
        if self.accept("not"):
            return self.chained(ast.Unary(token.place, "not", self.expression(_NOT)))
        if self.accept("-") or self.accept("+"):
            return self.chained(ast.Unary(token.place, token.text, self.expression(_NEGATION)))
        value = self.atom()
        while True:
            if self.at("["):
                value = ast.Index(value.place, value, self.listed("[", self.expression, "]"))
            elif self.at("(") and isinstance(value, ast.Name | ast.Index):
                value = ast.Call(value.place, value, self.arguments())
            elif self.accept("."):
                method = self.name()
                value = ast.MethodCall(method.place, value, method.name, self.arguments())
            else:
                return value
            self.chained(value)

    def arguments(self) -> list[ast.Expression]:
        return self.listed("(", self.expression, ")")

    def atom(self) -> ast.Expression:
        token = self.peek()
        if token.kind in ("integer", "real", "string"):
            return ast.Literal(token.place, self.next().literal)
        if self.at("true", "false"):
            return ast.Literal(token.place, self.next().text == "true")
        if self.accept("new"):
            return self.chained(ast.New(token.place, self.type(), self.arguments()))
        if self.at("{"):
            return self.chained(ast.Listed(token.place, self.listed("{", self.expression, "}")))
        if self.accept("("):
            inner = self.expression()
            self.expect(")")
            return inner
        if token.kind != "name" or token.text in _KEYWORDS:
            raise self.unexpected("an expression")
        return self.name()

    def chained(self, node: ast.Expression) -> ast.Expression:
        """A chain is parsed in a loop, but later walks recurse along it."""
        if node.height > MAX_CHAIN:
            raise node.place.error(f"this chains more than {MAX_CHAIN} operators and calls")
        return node

    @contextmanager
    def nested(self) -> Generator[None]:
        self._depth += 1
        if self._depth > MAX_NESTING:
            raise self.peek().place.error(f"this is nested more than {MAX_NESTING} levels deep")
        yield
        self._depth -= 1
