"""Bytes to text. Only titles and comments go beyond ASCII, so a wrong guess changes no note."""

import codecs


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("chromadb-western", _as_western)


def wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32, with or without a byte-order mark."""
    if data.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be", "x000": "utf-32-le", "000x": "utf-32-be"}.get(zeros)


def decoded(data: bytes, encoding: str = "utf-8") -> str:
    """With plain line ends. A byte that the encoding lacks is read as Windows-1252."""
    if wide := wide_encoding(data):
        text = data.decode(wide, "replace")
    else:
        text = data.removeprefix(codecs.BOM_UTF8).decode(encoding, "chromadb-western")
    return text.replace("\r\n", "\n").replace("\r", "\n")
