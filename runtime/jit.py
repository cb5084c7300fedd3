"""LLVM IR to machine code for this CPU, and machine code into this process."""

import ctypes
import itertools
from collections.abc import Mapping, Sequence
from functools import cache

from llvmlite import binding

from .locks import ForkSafeLock
from .native import library

_lock = ForkSafeLock()
_library_numbers = itertools.count()


@cache
def host() -> tuple[str, str, str]:
    """The triple, the CPU and its features."""
    features = binding.get_host_cpu_features().flatten()
    return binding.get_process_triple(), binding.get_host_cpu_name(), features


def has_fast_gathers() -> bool:
    """Without masks and gathers of this width, screening edges with vectors loses time."""
    return "+avx512f" in host()[2].split(",")


def _machine() -> binding.TargetMachine:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    triple, cpu, features = host()
    target = binding.Target.from_triple(triple)
    return target.create_target_machine(cpu, features, opt=3, reloc="pic", codemodel="small")


@cache
def _linker() -> binding.LLJIT:
    return binding.create_lljit_compiler(_machine(), use_jit_link=True)


def optimize(text: str, machine: binding.TargetMachine) -> binding.ModuleRef:
    module = binding.parse_assembly(text, binding.create_context())
    module.data_layout = str(machine.target_data)
    module.verify()
    builder = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(3))
    builder.getModulePassManager().run(module, builder)
    return module


def compile_object(text: str) -> tuple[bytes, list[str]]:
    """Returns the object code, and the functions that it needs from elsewhere."""
    with _lock:
        machine = _machine()
        module = optimize(text, machine)
        needed = [f.name for f in module.functions if f.is_declaration]
        return machine.emit_object(module), [n for n in needed if not n.startswith("llvm.")]


def address_in(shared_library: ctypes.CDLL, name: str) -> int | None:
    try:
        return ctypes.cast(shared_library[name], ctypes.c_void_p).value
    except AttributeError:
        return None


def link(
    code: bytes, needed: Sequence[str], given: Mapping[str, int], exports: Sequence[str]
) -> binding.ResourceTracker:
    """What is not `given` comes from the runtime. The code stays while the result is held."""
    builder = binding.JITLibraryBuilder().add_object_img(code).add_current_process()
    for name in needed:
        builder.import_symbol(name, given.get(name) or address_in(library(), name))
    for name in exports:
        builder.export_symbol(name)
    with _lock:
        return builder.link(_linker(), f"program{next(_library_numbers)}")
