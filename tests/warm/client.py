"""Have the server run a script in this process's place, and end with its status."""

import marshal
import os
import socket
import sys

address, *command = sys.argv[1:]
if command[0].startswith("-"):  # Only the real Python knows its options.
    os.execv(sys.executable, [sys.executable, *command])

with socket.socket(socket.AF_UNIX) as server:
    server.connect(address)
    socket.send_fds(server, [b"."], [sys.stdout.fileno(), sys.stderr.fileno()])
    server.sendall(marshal.dumps((command, os.getcwd(), dict(os.environ))))  # noqa: PTH109
    server.shutdown(socket.SHUT_WR)
    sys.exit(int(server.recv(16)))
