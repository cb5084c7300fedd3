"""`ogc-opt`: print a program's IR after any passes."""

import argparse
from collections.abc import Sequence
from contextlib import nullcontext
from inspect import signature
from typing import IO, Any

from xdsl.dialects.builtin import ModuleOp
from xdsl.utils.arg_spec import parse_spec
from xdsl.utils.exceptions import ArgSpecParseError, DiagnosticException, ParseError
from xdsl.xdsl_opt_main import xDSLOptMain

from ..api.running.compiler import with_excerpts
from ..api.running.headroom import headroom
from ..api.running.schedules import plan_for
from ..errors import CompileError, Error
from ..frontend.includes import with_includes
from ..frontend.irgen import translate
from ..frontend.plan import Plan
from ..frontend.source import MAX_SOURCE_BYTES, Source
from ..lowering.conversions.export import LLVMTarget
from ..lowering.conversions.text import TextFrontend, TextTarget
from ..lowering.pipeline import FLAGS
from .console import run_command
from .options import add_types


class _AppendPasses(argparse.Action):
    """`-p` and the flags of the passes build one list, in the order given."""

    def __call__(
        self, parser: Any, namespace: argparse.Namespace, values: Any, option_string: Any = None
    ) -> None:
        namespace.passes = ",".join(filter(None, (namespace.passes, self.const or values)))


class OptMain(xDSLOptMain):
    _program: tuple[Source, Plan] | None = None

    def register_all_arguments(self, arg_parser: argparse.ArgumentParser) -> None:
        arg_parser.prog = "ogc-opt"
        arg_parser.epilog = "example: ogc-opt apps/sssp.gt --lower-eager-fusion"
        super().register_all_arguments(arg_parser)
        for group in (arg_parser, *arg_parser._action_groups):
            group.conflict_handler = "resolve"
        arg_parser.add_argument(
            "-p", "--passes", action=_AppendPasses, default="", help="passes, as a,b{option=1}"
        )
        arg_parser.add_argument("--schedule", metavar="FILE", help="replaces the program's own")
        arg_parser.add_argument(
            "--function", metavar="NAME", help="of a .py file (default: its last with @ogc.jit)"
        )
        add_types(arg_parser)
        passes = arg_parser.add_argument_group("passes")
        for name, (_, summary) in FLAGS.items():
            passes.add_argument(
                f"--{name}", action=_AppendPasses, nargs=0, const=name, dest="passes", help=summary
            )

    def register_all_frontends(self) -> None:
        super().register_all_frontends()
        self.available_frontends["gt"] = self._translate
        self.available_frontends["py"] = self._translate_python
        self.available_frontends["mlir"] = lambda: TextFrontend

    def register_all_targets(self) -> None:
        super().register_all_targets()
        self.available_targets["llvm"] = lambda: LLVMTarget
        self.available_targets["mlir"] = lambda: TextTarget

    def _translate(self, stream: IO[bytes]) -> ModuleOp:
        text = stream.read(MAX_SOURCE_BYTES + 1)
        source = with_includes(Source.decode(self.get_input_name(), text))
        self._program = source, plan_for(source, self.args.schedule)
        return translate(*self._program, dict(self.args.type)).module

    def _translate_python(self, stream: IO[bytes]) -> ModuleOp:
        from ..api.jit.files import program_in_file

        given = self.get_input_name(), stream.read(), self.args.function, dict(self.args.type)
        source, own = program_in_file(*given)
        self._program = source, plan_for(source, self.args.schedule or own)
        return translate(*self._program).module

    def get_input_stream(self) -> tuple[IO[bytes], str]:
        if self.args.input_file == "-":
            self.args.input_file = None
        stream, extension = super().get_input_stream()
        language = (self.args.frontend or extension).partition("{")[0]
        if language not in self.available_frontends:
            message = "expected a .gt or .mlir file, a .py file, or -f gt|mlir|py"
            raise CompileError(message, self.get_input_name())
        if self.args.schedule and language not in ("gt", "py"):
            reason = "IR has its schedules as attributes"
            raise CompileError(f"--schedule needs a .gt file or a .py file; {reason}")
        if self.args.function and language != "py":
            raise CompileError("--function needs a .py file")
        return stream, language

    def setup_pipeline(self) -> None:
        super().setup_pipeline()
        # xDSL would find a wrong option of these only in the middle of the run.
        for given, available in (
            (self.args.frontend, self.available_frontends),
            (self.args.target, self.available_targets),
        ):
            if given and (spec := parse_spec(given)).parameters:
                factory: Any = available[spec.name]
                if signature(factory).parameters:
                    raise Error(f"{spec.name} takes no options")
                factory().from_spec(spec)

    def apply_passes(self, prog: ModuleOp) -> None:
        with with_excerpts(*self._program) if self._program else nullcontext():
            super().apply_passes(prog)


def main(argv: Sequence[str] | None = None) -> int:
    def run() -> None:
        try:
            try:
                tool = OptMain("Print the IR of an ogc program after any passes.", argv)
            except ValueError as unknown:
                raise Error(unknown) from None
            with headroom():
                tool.run()
        except (ArgSpecParseError, DiagnosticException, ParseError) as error:
            raise Error("\n".join([str(error), *getattr(error, "__notes__", ())])) from None
        except RecursionError:
            raise Error("the input is nested too deeply") from None

    return run_command("ogc-opt", run)
