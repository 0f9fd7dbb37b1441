"""A local worker process. It reads tasks from a connection, and stops its solver as soon as that closes."""

from __future__ import annotations

import _thread
import os
import pickle
import queue
import signal
import sys
import threading
import time
from contextlib import suppress
from multiprocessing.connection import Connection

import cloudpickle

from ._channel import Channel
from .tasks import perform

GRACE_SECONDS = 3.0


def serve(connection: Connection | Channel) -> None:
    """Do each task that arrives, and send back its results or its error."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job inherits "ignore"
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(connection, inbox), daemon=True).start()
    while True:
        message = inbox.get()
        try:
            reply: object = perform(pickle.loads(message))
        except Exception as error:
            reply = error
        connection.send_bytes(cloudpickle.dumps(reply))


def _listen(connection: Connection | Channel, inbox: queue.SimpleQueue[bytes]) -> None:
    with suppress(EOFError, OSError):
        while True:
            inbox.put(connection.recv_bytes())
    if hasattr(signal, "pthread_kill"):
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    else:  # On Windows an interrupt does not end a wait, so the main thread also has to be woken.
        _thread.interrupt_main()
        inbox.put(b"")
    time.sleep(GRACE_SECONDS)
    os._exit(1)


def _standard_streams() -> Channel:
    """Take standard input and output for the messages, so that nothing that a task reads or prints can touch them."""
    channel = Channel(os.fdopen(os.dup(0), "rb", buffering=0), os.fdopen(os.dup(1), "wb", buffering=0))
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return channel


def main(descriptor: int) -> None:
    """Serve the connection with this file descriptor. 0 means standard input, with the replies on standard output."""
    if descriptor:
        os.set_inheritable(descriptor, False)
    with suppress(KeyboardInterrupt, OSError):
        serve(Connection(descriptor) if descriptor else _standard_streams())
    sys.stderr.flush()
    os._exit(0)  # unloading VTK takes longer than a small run
