"""A real Slurm with one node, which listens on loopback only and lasts for one `with` block."""

import ipaddress
import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

# Job steps lose SLURM_CONF, so the file has to be where Slurm looks by default.
DEFAULT_CONF = Path("/etc/slurm/slurm.conf")
PACKAGES = {
    "slurmctld": "slurmctld",
    "slurmd": "slurmd",
    "sbatch": "slurm-client",
    "munged": "munge",
}
CONF = """\
# Written by igsopt's `make test-slurm`. Delete it if that test is not running.
ClusterName=igsopt
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthInfo=socket={folder}/munge.socket
SlurmUser=root
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MinJobAge=3600  # squeue is the only record of finished jobs
NodeName={host} NodeAddr={address} CPUs=2 RealMemory=8000
PartitionName=test Nodes=ALL Default=YES
"""


def obstacles(conf):
    """Return every reason not to start a Slurm on this machine."""
    found = []
    if os.path.lexists(conf):
        found.append(f"{conf} exists already, and may belong to a real cluster")
    if os.geteuid() != 0:
        found.append(f"only root can write {conf} and run slurmd")
    if missing := [package for program, package in PACKAGES.items() if not shutil.which(program)]:
        found.append(f"programs are missing: apt-get install {' '.join(missing)}")
    if not own_loopback():
        found.append("Slurm listens on the host name's address, which is not a loopback address")
    return found


def own_loopback():
    """Return the address of this host's name, if it is a loopback address."""
    try:
        address = socket.gethostbyname(socket.gethostname())
    except OSError:
        return None
    return address if ipaddress.ip_address(address).is_loopback else None


def free_ports(address):
    with socket.create_server((address, 0)) as first, socket.create_server((address, 0)) as second:
        return first.getsockname()[1], second.getsockname()[1]


def ask(*command):
    return subprocess.run(command, capture_output=True, text=True).stdout.strip()


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (met := condition()) and time.monotonic() < deadline:
        time.sleep(0.2)
    return met


def stop(daemon):
    daemon.terminate()
    try:
        daemon.wait(20)
    except subprocess.TimeoutExpired:
        daemon.kill()
        daemon.wait()


def cancel_jobs():
    """Jobs would outlive slurmd, so end them while it still runs."""
    ask("scancel", "--partition=test")
    wait_until(lambda: not ask("squeue", "--noheader"))


@contextmanager
def one_node_slurm(conf=DEFAULT_CONF):
    if reasons := obstacles(conf):
        raise RuntimeError("refusing to start Slurm:\n- " + "\n- ".join(reasons))

    with ExitStack() as undo:
        # Variables such as SLURM_CONF or SBATCH_PARTITION could send the jobs elsewhere.
        for name in [name for name in os.environ if name.startswith(("SLURM", "SBATCH", "SQUEUE"))]:
            undo.callback(os.environ.update, {name: os.environ.pop(name)})
        # Not pytest's tmp_path, which can be too long for a socket's name.
        folder = Path(undo.enter_context(tempfile.TemporaryDirectory(prefix="slurm-")))
        log = undo.enter_context((folder / "daemons.log").open("a"))

        def start(*command, ready):
            # In a session of its own, a daemon survives Ctrl-C long enough to cancel the jobs.
            daemon = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
            undo.callback(stop, daemon)
            wait_until(lambda: daemon.poll() is not None or ready())
            if daemon.poll() is not None or not ready():
                raise RuntimeError(f"{command[0]} did not start:\n{Path(log.name).read_text()}")

        (folder / "munge.key").touch(0o600)
        (folder / "munge.key").write_bytes(os.urandom(128))
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        files.append(f"--socket={folder}/munge.socket")
        # Without --force, munged wants its socket open to every user.
        start("munged", "--foreground", "--force", *files, ready=(folder / "munge.socket").exists)

        host, address = socket.gethostname().split(".")[0], own_loopback()
        text = CONF.format(host=host, address=address, ports=free_ports(address), folder=folder)
        with conf.open("x") as file:
            undo.callback(conf.unlink)
            file.write(text)
        start("slurmctld", "-D", ready=lambda: "UP" in ask("scontrol", "ping"))
        start("slurmd", "-D", ready=lambda: ask("sinfo", "--noheader", "--format=%T") == "idle")
        undo.callback(cancel_jobs)
        yield
