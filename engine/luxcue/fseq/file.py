"""An FSEQ file on disk. It is opened for each read, so a show holds no descriptor for it."""

import os
import stat
from bisect import bisect_right
from functools import lru_cache
from pathlib import Path

from luxcue.errors import InputError
from luxcue.fseq.header import MOST_BYTES, Block, Compression, read_header
from luxcue.fseq.unpacking import Unpacker


class ReadFailed(InputError):
    """The bytes could not be read. This says nothing about whether the file is valid."""


class FseqFile:
    def __init__(self, path: Path, size: int, changed_ns: int, inode: int) -> None:
        self._path, self._stamp = path, (size, changed_ns, inode)
        self.header = read_header(self.read(range(min(size, MOST_BYTES))), size)
        if self.header.compression is not Compression.NONE:
            self.unpack(self.header.blocks[0]).read(self.header.frame_bytes)

    def block_with(self, frame: int) -> Block:
        blocks = self.header.blocks
        return blocks[bisect_right(blocks, frame, key=lambda block: block.frames.start) - 1]

    def unpack(self, block: Block) -> Unpacker:
        return Unpacker(self.header.compression, self.read, block.extent)

    def read(self, extent: range) -> bytes:
        try:
            descriptor = os.open(self._path, os.O_RDONLY | os.O_NONBLOCK)
            try:
                data, status = os.pread(descriptor, len(extent), extent.start), os.fstat(descriptor)
            finally:
                os.close(descriptor)
        except OSError as error:
            raise ReadFailed(str(error.strerror)) from error
        if (status.st_size, status.st_mtime_ns, status.st_ino) != self._stamp or len(data) < len(extent):
            raise ReadFailed("it changed while it was being read")
        return data


def open_fseq(path: Path) -> FseqFile:
    """Checks the header and the first frame, once for all the clips that play the file."""
    try:
        status = path.stat()
    except (OSError, ValueError) as error:
        raise InputError(str(error.strerror if isinstance(error, OSError) else error)) from error
    if not stat.S_ISREG(status.st_mode):
        raise InputError("it is not a file")
    return _checked(path, status.st_size, status.st_mtime_ns, status.st_ino)


_checked = lru_cache(64)(FseqFile)
