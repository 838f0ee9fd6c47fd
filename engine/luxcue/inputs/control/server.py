"""The control socket's threads: one accepts connections, and each connection has one that answers its lines."""

import json
import logging
import selectors
import socket
import threading
import time
from contextlib import suppress
from pathlib import Path

from luxcue import limits
from luxcue.engine import Engine
from luxcue.inputs.control.listener import UnixListener
from luxcue.inputs.control.requests import answer, refusal
from luxcue.model.show import ShowModel

_RETRY_S = 0.5
_READER_WAIT_S = 1.0

_log = logging.getLogger("luxcue")


class ControlServer:
    """An `Input` that takes its path at once, and answers from the first `follow` on."""

    def __init__(self, path: Path | None, engine: Engine) -> None:
        self._engine = engine
        self._listener = UnixListener(path)
        self._connections: dict[socket.socket, threading.Thread] = {}
        """From the oldest to the newest. Only the accepting thread changes this."""
        self._is_closing = False
        self._woken, self._waker = socket.socketpair()
        self._thread = threading.Thread(target=self._accept, name="luxcue control", daemon=True)

    def prepare(self, model: ShowModel) -> None:
        pass

    def follow(self, model: ShowModel) -> None:
        if self._thread.ident is None:
            _log.info("Listening for `luxcue send` on %s", self._listener.path)
            self._thread.start()

    def close(self) -> None:
        self._is_closing = True
        self._waker.close()
        if self._thread.is_alive():
            self._thread.join()
        self._woken.close()
        self._listener.close()
        for connection in self._connections:
            _shut_down(connection)
        for thread in self._connections.values():
            thread.join()

    def _accept(self) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(self._listener.socket, selectors.EVENT_READ)
            selector.register(self._woken, selectors.EVENT_READ)
            while selector.select() and not self._is_closing:
                try:
                    connection, _ = self._listener.socket.accept()
                except OSError:  # out of descriptors, most likely
                    time.sleep(_RETRY_S)
                    continue
                self._make_room()
                thread = threading.Thread(
                    target=self._serve, args=[connection], name="luxcue control", daemon=True
                )
                self._connections[connection] = thread
                thread.start()

    def _make_room(self) -> None:
        """Closes the oldest connection. Refusing the newest would let a few idle ones lock everyone out."""
        self._connections = {each: thread for each, thread in self._connections.items() if thread.is_alive()}
        if len(self._connections) >= limits.CONTROL_CONNECTIONS:
            oldest = next(iter(self._connections))
            _shut_down(oldest)
            self._connections.pop(oldest).join(_READER_WAIT_S)

    def _serve(self, connection: socket.socket) -> None:
        """A client that does not read its answers stops getting them, and its lines are still done."""
        is_answering = True
        with suppress(OSError), connection, connection.makefile("rb") as lines:
            while (line := lines.readline(limits.CONTROL_LINE_BYTES + 1)) and not self._is_closing:
                if len(line) > limits.CONTROL_LINE_BYTES:
                    _send(
                        connection,
                        refusal(f"this line is over {limits.CONTROL_LINE_BYTES:,} bytes; send less"),
                    )
                    return
                if line.strip():
                    reply = answer(line, self._engine)
                    is_answering = is_answering and _send(connection, reply)


def _send(connection: socket.socket, reply: dict[str, object]) -> bool:
    try:
        connection.settimeout(_READER_WAIT_S)
        connection.sendall(json.dumps(reply).encode() + b"\n")
    except OSError:
        _shut_down(connection, socket.SHUT_WR)
        return False
    finally:
        connection.settimeout(None)
    return True


def _shut_down(connection: socket.socket, how: int = socket.SHUT_RDWR) -> None:
    with suppress(OSError):
        connection.shutdown(how)
