"""The scanner as machine code that releases the GIL.

Numba compiles it once into an object file. Loading that takes a tenth of the time that Numba needs to start.
"""

import ctypes
import hashlib
import os
import platform
import sys
from functools import cache
from pathlib import Path
from typing import Any, cast

import numpy as np

from chromadb_music.ingest import limits
from chromadb_music.ingest.formats import music
from chromadb_music.ingest.formats.midi import controls, scanner
from chromadb_music.ingest.formats.music import Integers
from chromadb_music.ingest.kept_files import KeptFile

_SYMBOL = "chromadb_scan"
_PROTOTYPE = ctypes.CFUNCTYPE(None, ctypes.c_char_p, *[ctypes.c_int64] * 4, *[ctypes.POINTER(ctypes.c_int64)] * 8)


def is_at_hand() -> bool:
    """Whether `compiled_fill` can do without starting Numba."""
    return bool(compiled_fill.cache_info().currsize or (_may_load() and _kept().read()))


@cache
def compiled_fill() -> scanner.Fill:
    if not _may_load():
        return _through_numba()
    if not (code := _kept().read()):
        if not (code := _object_file()):
            return _through_numba()
        _kept().keep(code)
    return _loaded(code)


def _may_load() -> bool:
    """The object file has been tried on Linux alone, and only Numba can raise an error for a failed bounds check."""
    return sys.platform == "linux" and not any(map(os.environ.get, ("NUMBA_BOUNDSCHECK", "NUMBA_DISABLE_JIT")))


def _kept() -> KeptFile:
    """The code is for any processor of its kind, and has the constants of these modules built in."""
    sources = (Path(str(module.__file__)).read_bytes() for module in (scanner, controls, music, limits))
    digest = hashlib.sha256(b"".join((*sources, Path(__file__).read_bytes()))).hexdigest()
    processor = f"{platform.machine()}-{8 * ctypes.sizeof(ctypes.c_void_p)}"
    return KeptFile(Path(__file__).parent, "scanner", f"{processor}-{digest[:16]}")


@cache
def _numba() -> Any:
    import numba.extending

    for function in scanner.COMPILED:
        numba.extending.register_jitable(function)
    return numba


def _through_numba() -> scanner.Fill:
    try:
        return cast(scanner.Fill, _numba().njit(nogil=True, cache=True)(scanner.fill))
    except RuntimeError:  # nowhere to keep the compiled code
        return cast(scanner.Fill, _numba().njit(nogil=True)(scanner.fill))


def _object_file() -> bytes | None:
    """None if the code would call into Numba's runtime, which is not there when it is loaded."""
    numba, fill, kinds, key_count = _numba(), scanner.fill, scanner.FAULT_KINDS, scanner.KEYS
    carray = numba.carray

    def from_pointers(  # type: ignore[no-untyped-def]
        data, size, track_count, sequential, most, tracks, notes, meters, switches, faults, links, keys, counts
    ):
        counts[0], counts[1], counts[2] = fill(
            carray(data, size),
            carray(tracks, (track_count, 2)),
            sequential != 0,
            carray(notes, (6, most)),
            carray(meters, (3, most)),
            carray(switches, (2 * most, 4)),
            carray(faults, kinds),
            carray(links, (most, 3)),
            carray(keys, (key_count, 3)),
        )

    pointer = numba.types.CPointer
    signature = numba.void(pointer(numba.uint8), *[numba.int64] * 4, *[pointer(numba.int64)] * 8)
    compiled = numba.cfunc(signature)(from_pointers)
    llvm, machine = _llvm()
    module = llvm.parse_assembly(compiled.inspect_llvm())
    for function in module.functions:
        if function.name == compiled.native_name:
            function.name = _SYMBOL
        elif not function.is_declaration:
            function.linkage = "internal"
    # Seen whole, the code needs no reference counts and cannot raise, so the optimizer drops both.
    passes = llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options(speed_level=3))
    passes.getModulePassManager().run(module, passes)
    needed = (part.name for part in (*module.functions, *module.global_variables) if part.is_declaration)
    if not all(name.startswith("llvm.") for name in needed):
        return None
    return cast(bytes, machine.emit_object(module))


def _llvm() -> tuple[Any, Any]:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    return llvm, llvm.Target.from_triple(llvm.get_process_triple()).create_target_machine(opt=3, jit=True)


def _loaded(code: bytes) -> scanner.Fill:
    llvm, machine = _llvm()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), machine)
    engine.add_object_file(llvm.ObjectFileRef.from_data(code))
    engine.finalize_object()
    function: Any = _PROTOTYPE(engine.get_function_address(_SYMBOL))
    function.engine = engine  # which owns the code

    def fill(data: bytes, tracks: Integers, sequential: bool, *work: Integers) -> tuple[int, ...]:
        counts = np.empty(3, np.int64)
        pointers = (ctypes.c_int64.from_buffer(array.data) for array in (tracks, *work, counts))
        function(data, len(data), len(tracks), sequential, work[0].shape[1], *pointers)
        return tuple(counts.tolist())

    return fill
