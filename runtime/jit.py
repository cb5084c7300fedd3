"""LLVM IR to machine code for this CPU, and machine code into this process."""

import ctypes
import itertools
import struct
from collections.abc import Callable, Mapping, Sequence
from functools import cache, lru_cache

from llvmlite import binding

from .locks import compiling
from .native import library

_GUARDED = {"GOMP_parallel": "ogc_parallel"}
"""OpenMP's entry points that can end the process, and what the runtime has in their place."""

_SECTION = struct.Struct("<4xI16xQQI20x")
"""The type, offset, size and link in the header of a 64-bit ELF section."""
_SYMBOL = struct.Struct("<I2xH16x")
"""The offset of a symbol's name, and its section."""
_SYMBOL_TABLE = 2

_library_numbers = itertools.count()
_unused: list[binding.ResourceTracker] = []


@cache
def host() -> tuple[str, str, str]:
    """The triple, the CPU and its features."""
    features = binding.get_host_cpu_features().flatten()
    return binding.get_process_triple(), binding.get_host_cpu_name(), features


def _machine() -> binding.TargetMachine:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    triple, cpu, features = host()
    target = binding.Target.from_triple(triple)
    return target.create_target_machine(cpu, features, opt=3, reloc="pic", codemodel="small")


@cache
def _linker() -> binding.LLJIT:
    return binding.create_lljit_compiler(_machine(), use_jit_link=True)


def _require_memory(size: int) -> None:
    """LLVM ends the process if an allocation fails."""
    if not library().ogc_can_map(size):
        raise MemoryError("there is too little memory left to compile or link a program")


def optimize(text: str, machine: binding.TargetMachine) -> binding.ModuleRef:
    module = binding.parse_assembly(text, binding.create_context())
    module.triple = machine.triple  # the text may come from another machine
    module.data_layout = str(machine.target_data)
    module.verify()
    builder = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(3))
    passes = builder.getModulePassManager()
    try:
        passes.run(module, builder)
    finally:
        binding.NewPassManager._dispose(passes)  # llvmlite's own `close` forgets to
        passes.detach()
    return module


def compile_object(text: str) -> tuple[bytes, list[str]]:
    """Returns the object code, and the functions that it needs from elsewhere."""
    with compiling:
        _require_memory((32 << 20) + 200 * len(text))
        machine = _machine()
        code = machine.emit_object(optimize(text, machine))
        return code, _undefined_symbols(code)


def _undefined_symbols(elf: bytes) -> list[str]:
    """The IR does not name them all: LLVM itself adds calls of `memset`, `pow` and the like."""
    first_section, count = struct.unpack_from("<40xQ12xH", elf)
    headers = elf[first_section : first_section + count * _SECTION.size]
    sections = list(_SECTION.iter_unpack(headers))
    _, start, size, link = next(section for section in sections if section[0] == _SYMBOL_TABLE)
    names = sections[link][1]
    return [
        elf[names + name : elf.index(0, names + name)].decode()
        for name, section in _SYMBOL.iter_unpack(elf[start : start + size])
        if name and not section
    ]


def address_in(shared_library: ctypes.CDLL, name: str) -> int | None:
    try:
        return ctypes.cast(shared_library[name], ctypes.c_void_p).value
    except AttributeError:
        return None


class Code:
    """Linked code, which stays while this is held."""

    def __init__(self, tracker: binding.ResourceTracker) -> None:
        self._tracker = tracker

    def address(self, symbol: str) -> int:
        return self._tracker[symbol]

    def __del__(self, retire: Callable[[binding.ResourceTracker], None] = _unused.append) -> None:
        retire(self._tracker)  # a finalizer cannot safely take the lock, so the next link unloads


def link(
    code: bytes, needed: Sequence[str], given: Mapping[str, int], exports: Sequence[str]
) -> Code:
    """What is not `given` comes from the runtime or its own dependencies. Nothing comes from the
    global scope, where any library may have put another OpenMP, or its own `pow`."""
    found = {
        name: given.get(name) or address_in(library(), _GUARDED.get(name, name)) for name in needed
    }
    imports = tuple((name, address) for name, address in found.items() if address)
    return _link(code, imports, tuple(exports))


@lru_cache(maxsize=16)
def _link(code: bytes, imports: tuple[tuple[str, int], ...], exports: tuple[str, ...]) -> Code:
    """LLVM keeps 10 KiB of each library even after unloading it, so equal code is linked once."""
    builder = binding.JITLibraryBuilder().add_object_img(code)
    for name, address in imports:
        builder.import_symbol(name, address)
    for name in exports:
        builder.export_symbol(name)
    with compiling:
        while _unused:
            _unused.pop().close()
        _require_memory((4 << 20) + 20 * len(code))
        return Code(builder.link(_linker(), f"program{next(_library_numbers)}"))
