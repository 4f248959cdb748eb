"""Making Ctrl-C prompt, even while the main thread is in a compiler or a long library call."""

import os
import signal
import socket
import sys
import threading
import time

from weakhull.basics._atomic import discard_drafts

INTERRUPTED = 130
_GRACE = 1.0  # seconds for the ordinary KeyboardInterrupt to end the process


def _end() -> None:
    discard_drafts()
    os._exit(INTERRUPTED)


def end_promptly_on_interrupt() -> None:
    """Python runs signal handlers only between bytecodes of the main thread, but wakes a socket at once."""
    listener, waker = socket.socketpair()
    waker.setblocking(False)
    signal.set_wakeup_fd(waker.fileno())

    def watch() -> None:
        with listener, waker:
            while listener.recv(1) != bytes([signal.SIGINT]):
                pass
            time.sleep(_GRACE)
            _end()

    def on_unraisable(event: "sys.UnraisableHookArgs") -> None:
        """In a callback from the compiler, KeyboardInterrupt would be printed and then forgotten."""
        if event.exc_type is KeyboardInterrupt:
            _end()
        sys.__unraisablehook__(event)

    sys.unraisablehook = on_unraisable
    threading.Thread(target=watch, daemon=True).start()
