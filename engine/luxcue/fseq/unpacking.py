"""Unpacks a compressed block in small pieces, so that memory use does not depend on its stated or real size."""

import zlib
from collections.abc import Callable

from luxcue.errors import InputError, install_advice
from luxcue.fseq.header import Compression

_PACKED_CHUNK, _UNPACKED_CHUNK = 1 << 16, 1 << 20


class Unpacker:
    def __init__(self, compression: Compression, read: Callable[[range], bytes], extent: range) -> None:
        self.position = 0
        self._packed = _Packed(read, extent)
        self._unpack: Callable[[int], bytes]
        self._error_type: type[Exception]
        if compression is Compression.ZLIB:
            self._zlib = zlib.decompressobj()
            self._unpack, self._error_type = self._inflate, zlib.error
            return
        try:
            import zstandard
        except ModuleNotFoundError as error:
            raise InputError(f"it needs zstandard; {install_advice('fseq')}") from error
        reader = zstandard.ZstdDecompressor().stream_reader(self._packed, read_across_frames=True)  # type: ignore[arg-type]
        self._unpack, self._error_type = reader.read, zstandard.ZstdError

    def skip_to(self, position: int) -> None:
        while self.position < position:
            self.read(min(position - self.position, _UNPACKED_CHUNK))

    def read(self, count: int) -> bytes:
        data = b""
        try:
            while len(data) < count and (more := self._unpack(count - len(data))):
                data += more
        except self._error_type as error:
            raise InputError(f"a block is damaged ({error})") from error
        if len(data) < count:
            raise InputError("a block ends before its last frame")
        self.position += count
        return data

    def _inflate(self, most: int) -> bytes:
        parts, room = [], most
        while room and not self._zlib.eof:
            packed = self._zlib.unconsumed_tail or self._packed.read(_PACKED_CHUNK)
            parts.append(self._zlib.decompress(packed, room))
            room -= len(parts[-1])
            if not (packed or parts[-1]):
                break
        return b"".join(parts)


class _Packed:
    """A range of the file's bytes, read as a stream."""

    def __init__(self, read: Callable[[range], bytes], extent: range) -> None:
        self._read, self._rest = read, extent

    def read(self, count: int) -> bytes:
        taken, self._rest = self._rest[:count], self._rest[count:]
        return self._read(taken) if taken else b""
