"""A worker process: it runs the calls that arrive on its standard input, and ends when that closes."""

import faulthandler
import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import IO

READY = b"hanomstats worker ready\n"
_LENGTH_BYTES = 8
_OVERTIME = 10.0  # seconds beyond the limit, at which a worker whose server has not stopped it stops itself


def send(pipe: IO[bytes], message: bytes) -> None:
    pipe.write(len(message).to_bytes(_LENGTH_BYTES) + message)
    pipe.flush()


def receive(pipe: IO[bytes]) -> bytes:
    """The next message. Raises ``EOFError`` once the other end is gone."""
    head = pipe.read(_LENGTH_BYTES)
    message = pipe.read(length := int.from_bytes(head))
    if len(head) < _LENGTH_BYTES or len(message) < length:
        raise EOFError
    return message


def _listen(calls: queue.SimpleQueue[bytes]) -> None:
    """The pipe closes however the server ends, so this also notices a server that was killed."""
    try:
        while True:
            calls.put(receive(sys.stdin.buffer))
    finally:
        os._exit(0)


def _answer(call: bytes) -> bytes:
    """The call's value and True, or None and False if it failed; the traceback goes to the server's log."""
    try:
        function, arguments, time_limit = pickle.loads(call)
        # This timer needs no interpreter lock, so it ends even an orphan that is stuck in compiled code.
        faulthandler.dump_traceback_later(time_limit + _OVERTIME, exit=True)
        return pickle.dumps((function(*arguments), True))
    except Exception:
        traceback.print_exc()
        return pickle.dumps((None, False))
    finally:
        faulthandler.cancel_dump_traceback_later()


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # a stray print must not land among the answers

    from .jobs import warm_up

    warm_up()
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=[calls], daemon=True).start()
    try:
        answers.write(READY)
        answers.flush()
        while True:
            send(answers, _answer(calls.get()))
    finally:
        os._exit(0)
