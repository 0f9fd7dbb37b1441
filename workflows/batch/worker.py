"""A local worker process. It reads tasks from a connection, and stops its solver as soon as that closes."""

from __future__ import annotations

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

from .tasks import perform

GRACE_SECONDS = 3.0


def serve(connection: Connection) -> None:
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


def _listen(connection: Connection, inbox: queue.SimpleQueue[bytes]) -> None:
    with suppress(EOFError, OSError):
        while True:
            inbox.put(connection.recv_bytes())
    signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGINT)
    time.sleep(GRACE_SECONDS)
    os._exit(1)


def main(descriptor: int) -> None:
    os.set_inheritable(descriptor, False)
    with suppress(KeyboardInterrupt, OSError):
        serve(Connection(descriptor))
    sys.stderr.flush()
    os._exit(0)  # unloading VTK takes longer than a small run
