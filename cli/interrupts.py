"""Makes Ctrl-C stop any command at once.

Python raises KeyboardInterrupt only in the main thread, and only between its own steps. A long query hears nothing of
it, so a thread that the signal wakes stops the queries, and ends the process if that is not enough.
"""

import os
import signal
import socket
import sys
import threading
import time

MESSAGE = "Interrupted. What was stored is whole; run the command again to finish."
EXIT_CODE = 130
_GRACE_SECONDS = 1.2

pressed = threading.Event()


def watch_for_ctrl_c() -> None:
    listener, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.detach())
    threading.Thread(target=_watch, args=(listener,), daemon=True).start()


def _watch(listener: socket.socket) -> None:
    while signal.SIGINT not in listener.recv(16):
        pass
    pressed.set()
    deadline = time.monotonic() + _GRACE_SECONDS
    while time.monotonic() < deadline:
        # If the database is not imported yet, no query is running.
        if interrupt_all := getattr(sys.modules.get("chromadb_music.corpus.database"), "interrupt_all", None):
            interrupt_all()
        time.sleep(0.05)
    os.write(sys.stderr.fileno(), f"{MESSAGE}\n".encode())
    os._exit(EXIT_CODE)
