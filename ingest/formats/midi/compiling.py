"""The scanner as Numba compiles it. It releases the GIL, and the machine code is kept for the next run."""

from functools import cache
from typing import cast

from chromadb_music.ingest.formats.midi import scanner


@cache
def compiled_fill() -> scanner.Fill:
    import numba.extending

    for function in scanner.COMPILED:
        numba.extending.register_jitable(function)
    try:
        return cast(scanner.Fill, numba.njit(nogil=True, cache=True)(scanner.fill))
    except RuntimeError:  # nowhere to keep the compiled code
        return cast(scanner.Fill, numba.njit(nogil=True)(scanner.fill))
