"""Import the large libraries once, and then fork for each script that a client sends."""

import gc
import importlib
import io
import marshal
import multiprocessing
import os
import runpy
import shutil
import socket
import sys
from contextlib import suppress
from multiprocessing.connection import wait
from pathlib import Path

LIBRARIES = (
    *("cvxpy", "h5py", "jsonschema", "pandas", "rich.progress", "rich.table", "ruamel.yaml"),
    *("scipy.io", "scipy.optimize", "smart_open", "snakemake.executors.local", "typer"),
)


def warm_up():
    import numba
    from matplotlib.figure import Figure
    from snakemake.cli import get_argument_parser

    for name in LIBRARIES:
        importlib.import_module(name)
    # These three load much of themselves only at their first use.
    get_argument_parser()
    numba.njit(lambda: 0)()
    figure = Figure()
    figure.text(0, 0, "$x$")
    for kind in "pdf", "png":
        figure.savefig(io.BytesIO(), format=kind)
    assert "igsopt" not in sys.modules
    gc.freeze()  # A collection in a fork would copy every page.


def run(client):
    _, streams, _, _ = socket.recv_fds(client, 1, 2)
    command, folder, variables = marshal.loads(client.makefile("rb").read())
    for number, stream in enumerate(streams, start=1):
        os.dup2(stream, number)
    os.chdir(folder)
    os.environ.clear()
    os.environ.update(variables)
    paths = [Path(command[0]).parent, *variables.get("PYTHONPATH", "").split(os.pathsep)]
    sys.path[:0] = [str(Path(path).absolute()) for path in paths if path]
    sys.argv = command
    runpy.run_path(command[0], run_name="__main__")


def serve(listener):
    running = {}
    while True:
        ready = wait([sys.stdin, listener, *running])[0]
        if ready is sys.stdin:
            return
        if ready is listener:
            client, _ = listener.accept()
            script = multiprocessing.get_context("fork").Process(target=run, args=(client,))
            script.start()
            running[script.sentinel] = script, client
        else:
            script, client = running.pop(ready)
            script.join()
            with client, suppress(OSError):  # The client may have been stopped.
                client.sendall(str(script.exitcode).encode())


if __name__ == "__main__":
    descriptor, program = sys.argv[1:]
    try:
        warm_up()
        sys.executable = program  # Snakemake starts its jobs with this, so they are warm too.
        serve(socket.socket(fileno=int(descriptor)))
    finally:
        shutil.rmtree(Path(program).parent)
