#!/usr/bin/python3 -B
"""Renders 200 frames as a job array on two Slurm nodes, kills one task and requeues it."""

import os
import signal
import subprocess
from pathlib import Path

from rig import FRAMES, ROOT, call, isolate, job, pictures, require, require_same_as_single_run
from rig import start, wait_for, write_model

TASKS = 4
VICTIM = 1

# Names that a careless job script would split or expand.
MODEL = "a ring; $(touch expanded) 'x'.obj"
OUTPUT = "out $HOME *"

CONFIGURATION = """
ClusterName=farlight
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SchedulerParameters=batch_sched_delay=0,sched_interval=1
StateSaveLocation={folder}/state
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd-%n.pid
SlurmdSpoolDir={folder}/spool-%n
NodeName=n[1-2] NodeHostname=localhost NodeAddr=127.0.0.1 Port=[17001-17002]
PartitionName=farm Nodes=ALL Default=YES State=UP
"""


def start_cluster(folder):
    # With no address but 127.0.0.1, the C library's name look-ups fail.
    call("ip", "address", "add", "127.0.0.2/8", "dev", "lo")
    call("mungekey", "--create", f"--keyfile={folder}/munge.key")
    files = {"key-file": "key", "socket": "socket", "pid-file": "pid", "seed-file": "seed"}
    options = [f"--{option}={folder}/munge.{ending}" for option, ending in files.items()]
    start("munged", "munged", "--foreground", "--force", *options)
    wait_for("munged", (folder / "munge.socket").exists)

    (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder))
    os.environ["SLURM_CONF"] = str(folder / "slurm.conf")
    start("slurmctld", "slurmctld", "-D")
    for node in ["n1", "n2"]:
        start(node, "slurmd", "-D", "-N", node)
    wait_for("two idle nodes", lambda: idle_nodes() == ["n1", "n2"], 0.2)


def idle_nodes():
    command = ["sinfo", "--noheader", "--Node", "--states=idle", "--responding", "--format=%N"]
    return subprocess.run(command, capture_output=True, text=True).stdout.split()


def facts(task):
    """What Slurm knows of a task, such as its JobState."""
    words = call("scontrol", "--oneliner", "show", "job", task).split()
    return dict(word.split("=", 1) for word in words if "=" in word)


def process_of_victim():
    """The namespace holds only this run's processes."""
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            if f"render\0--shard\0{VICTIM}/{TASKS}\0" in (entry / "cmdline").read_text():
                return int(entry.name)
        except OSError:
            continue
    return None


def frames_of_victim():
    """Which files are the victim's is found by rendering its shard very small."""
    call("farlight", "render", *job(MODEL, "shard"), "--size", "8x8", f"--shard={VICTIM}/{TASKS}")
    return {picture.name for picture in pictures("shard")}


def run(folder):
    write_model(MODEL)
    share = frames_of_victim()

    def done():
        return {p.name: p.stat().st_ino for p in pictures(OUTPUT) if p.name in share}

    start_cluster(folder)
    script = ROOT / "deploy/slurm/render.sbatch"
    array = call("sbatch", "--parsable", f"--array=0-{TASKS - 1}", script, *job(MODEL, OUTPUT))
    tasks = [f"{array}_{index}" for index in range(TASKS)]
    victim = tasks[VICTIM]

    process = wait_for("the victim to start", process_of_victim, 0.01)
    wait_for("the victim's first pictures", lambda: len(done()) >= 5, 0.005)
    os.kill(process, signal.SIGKILL)
    wait_for("Slurm to see the kill", lambda: facts(victim)["JobState"] == "FAILED", 0.2)
    kept = done()
    require(len(kept) < len(share), "the task had finished before it was killed")
    print(f"killed task {VICTIM} after {len(kept)} of its {len(share)} frames")

    call("scontrol", "requeue", victim)
    call("scontrol", "update", f"jobid={victim}", "StartTime=now")
    wait_for("the array to end", lambda: not call("squeue", "--noheader"), 0.2)
    ends = [facts(task) for task in tasks]
    require(all(end["JobState"] == "COMPLETED" for end in ends), f"a task failed: {ends}")
    require(ends[VICTIM]["Restarts"] == "1", "the task was not requeued")
    require({end["NodeList"] for end in ends} == {"n1", "n2"}, "only one node was used")
    require(kept.items() <= done().items(), "the requeued task drew finished frames again")
    require(not Path("expanded").exists(), "a file's name was run as a command")
    print(f"{TASKS} tasks drew {FRAMES} frames on n1 and n2, and task {VICTIM} ran twice")
    require_same_as_single_run(MODEL, OUTPUT)


if __name__ == "__main__":
    isolate(__doc__, ["munged", "slurmctld", "slurmd", "sbatch"], run)
