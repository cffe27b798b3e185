"""A Python that starts with the large libraries already imported.

The tests start about a thousand commands and jobs, which would spend most of their time importing
NumPy, pandas, Matplotlib, CVXPY and Snakemake. Here each is a fork of one server that has done so.
It is still a process of its own, with its own folder, variables and output, and it imports igsopt
anew, so it sees a test's edits.

Use the real Python to test imports, signals, or a variable that a library reads at its import.
"""

import atexit
import os
import shlex
import socket
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

HERE = Path(__file__).parent


@cache
def warm_python():
    """Return a program that runs `SCRIPT ARGUMENTS...` as Python does."""
    folder = Path(tempfile.mkdtemp(prefix="igsopt-warm-"))
    program, address = folder / "python", str(folder / "socket")
    client = shlex.join([sys.executable, "-I", "-S", str(HERE / "client.py"), address])
    program.write_text(f'#!/bin/sh\nexec {client} "$@"\n')
    program.chmod(0o700)
    with socket.socket(socket.AF_UNIX) as listener:
        listener.bind(address)
        listener.listen()
        server = subprocess.Popen(
            [sys.executable, "-P", HERE / "server.py", str(listener.fileno()), program],
            env=os.environ | {"PYTHONPATH": ""},  # Each script brings its own.
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
        )
    atexit.register(server.communicate)  # It ends when its input closes.
    return program
