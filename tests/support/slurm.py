"""A real Slurm of one node for the tests, on free ports of loopback."""
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

from support.postgres import free_port
from support.unmixd import wait_until

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/node.pid
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
JobAcctGatherType=jobacct_gather/linux
JobAcctGatherParams=OverMemoryKill
JobAcctGatherFrequency=task=1
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MaxArraySize=6
MessageTimeout=2
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=16 RealMemory=8000
PartitionName=all Nodes=node Default=YES
PartitionName=short Nodes=node MaxTime=5
"""

# Stands before each of the server's commands, and notes how it was called.
SPY = """#!{python} -I
import json, os, sys, time
with open({log!r}, "a") as log:
    print(json.dumps([time.time(), sys.argv, dict(os.environ)]), file=log)
os.execv({program!r}, sys.argv)
"""


class Slurm:
    def __init__(self):
        self._folder = folder = Path(tempfile.mkdtemp(prefix="unmix-slurm-"))
        self._processes = {}
        self._ports = {"controller_port": free_port(),
                       "node_port": free_port()}
        (folder / "slurm.conf").write_text(
            CONFIGURATION.format(folder=folder, **self._ports))
        for name in ("state", "spool", "bin"):
            (folder / name).mkdir()
        for name in ("sbatch", "squeue", "scancel"):
            (folder / "bin" / name).write_text(SPY.format(
                python=sys.executable, log=str(folder / "calls"),
                program=shutil.which(name)))
            (folder / "bin" / name).chmod(0o755)
        (folder / "munge.key").write_bytes(os.urandom(128))
        (folder / "munge.key").chmod(0o400)
        self.spies = folder / "bin"
        self.configuration = folder / "slurm.conf"
        self._environment = {"PATH": "/usr/sbin:/usr/bin",
                             "SLURM_CONF": str(self.configuration)}

    def start(self):
        self._spawn("munged", "--foreground", "--force", *(
            f"--{option}={self._folder}/munge.{kind}" for option, kind in (
                ("socket", "socket"), ("key-file", "key"),
                ("pid-file", "pid"), ("seed-file", "seed"))))
        wait_until((self._folder / "munge.socket").exists)
        self.start_controller()
        self._spawn("slurmd", "-D", "-N", "node")
        wait_until(lambda: self.call("sinfo", "-h", "-o", "%t") == "idle")
        for port in self._ports.values():
            assert self.call("ss", "-Hltn", f"sport = {port}").split()[3::5] \
                == [f"127.0.0.1:{port}"]

    def start_controller(self):
        self._spawn("slurmctld", "-D")

    def stop(self, daemon):
        process = self._processes.pop(daemon)
        # The controller saves its state first.
        process.send_signal(
            signal.SIGKILL if daemon == "slurmd" else signal.SIGTERM)
        process.wait(120)

    def close(self):
        try:
            if "slurmd" in self._processes:
                self.call("scancel", "--partition=all")
                wait_until(lambda: not self.queue())
        finally:
            for daemon in reversed(list(self._processes)):
                self.stop(daemon)
            shutil.rmtree(self._folder)

    def call(self, *command):
        return subprocess.run(command, env=self._environment, text=True,
                              stdout=subprocess.PIPE, check=True
                              ).stdout.strip()

    def queue(self, *options):
        return self.call("squeue", "-h", "-r", "-o", "%i", *options).split()

    def calls(self):
        """The time, arguments and environment of each since the last time."""
        log = self._folder / "calls"
        lines = log.read_text().splitlines() if log.exists() else []
        log.write_text("")
        return list(map(json.loads, lines))

    def _spawn(self, daemon, *arguments):
        # They listen at the address of the host's name.
        command = ["unshare", "--uts", "sh", "-c",
                   'hostname localhost && exec "$@"', "sh",
                   "setpriv", "--pdeathsig", "KILL"]
        if daemon == "slurmd":
            # The node sees no process but its own, and all of them end with
            # it. The shell reaps those that have left their parents.
            command += ["unshare", "--pid", "--mount-proc", "--kill-child",
                        "sh", "-c", '"$@" & wait', "sh"]
        with (self._folder / f"{daemon}.log").open("a") as log:
            self._processes[daemon] = subprocess.Popen(
                [*command, daemon, *arguments], env=self._environment,
                stdout=log, stderr=log, start_new_session=True)
