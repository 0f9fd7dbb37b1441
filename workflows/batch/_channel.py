"""Messages between a study and its worker. They go through ordinary pipes, which every system has."""

from __future__ import annotations

from dataclasses import dataclass
from typing import IO


@dataclass(frozen=True)
class Channel:
    """Two unbuffered pipes, with the methods of a `multiprocessing` connection."""

    incoming: IO[bytes]
    outgoing: IO[bytes]

    def send_bytes(self, message: bytes) -> None:
        left = memoryview(len(message).to_bytes(8) + message)
        while left:
            left = left[self.outgoing.write(left) :]

    def recv_bytes(self) -> bytes:
        """Wait for the next message. Raises `EOFError` when the other end has closed."""
        return self._read(int.from_bytes(self._read(8)))

    def _read(self, count: int) -> bytes:
        data = bytearray()
        while len(data) < count:
            if not (chunk := self.incoming.read(min(count - len(data), 1 << 20))):
                raise EOFError
            data += chunk
        return bytes(data)
