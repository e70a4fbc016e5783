"""What SLURM says about this process, and how a requeued job knows its own folder."""

import hashlib
import os
import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from neuromotion.cli.signals import handling
from neuromotion.errors import InputError

_command = ContextVar("command", default="")


def tasks() -> int:
    """How many processes `srun` has started along with this one. A batch script itself is just one."""
    in_script = os.environ.get("ENVIRONMENT") == "BATCH" and "SLURM_STEP_ID" not in os.environ
    if in_script or "SLURM_PROCID" not in os.environ:
        return 1
    return int(os.environ.get("SLURM_NTASKS", 1))


@contextmanager
def running(verb: str, overrides: Sequence[str]) -> Iterator[None]:
    """Name the command line, since one job may run many."""
    # Lightning adds hydra.* keys for the processes that it starts.
    words = [verb, *(word for word in overrides if not word.startswith("hydra."))]
    token = _command.set(hashlib.sha256(ascii(words).encode()).hexdigest()[:16])
    try:
        yield
    finally:
        _command.reset(token)


def signature(shared: bool) -> str:
    """A comment for config.yaml that names this command of this task, or of all tasks; empty outside SLURM."""
    if "SLURM_JOB_ID" not in os.environ:
        return ""
    job = f"{os.environ.get('SLURM_CLUSTER_NAME', '')} {os.environ['SLURM_JOB_ID']}".strip()
    return f"# SLURM job {job}, {'all tasks' if shared else _task()}, command {_command.get()}\n"


def was_requeued() -> bool:
    return "SLURM_JOB_ID" in os.environ and int(os.environ.get("SLURM_RESTART_COUNT") or 0) > 0


def signed_before_requeue(config_file: Path) -> bool:
    """Whether this job was requeued, and wrote that file with the same command."""
    if not was_requeued():
        return False
    with suppress(OSError):
        lines = config_file.read_bytes().splitlines(keepends=True)
        return any(signature(shared).encode() in lines for shared in (False, True))
    return False


def reserve_for_task(folder: Path) -> None:
    """Of independent tasks that start at once in one folder, let one pass."""
    if tasks() == 1 or "SLURM_JOB_ID" not in os.environ:
        return
    step = (os.environ.get(f"SLURM_{name}", "0") for name in ("JOB_ID", "STEP_ID", "RESTART_COUNT"))
    token = folder / f".slurm_{'_'.join(step)}"
    with suppress(FileExistsError), token.open("x") as stream:
        stream.write(_task())
    if token.read_text() != _task():
        raise InputError(
            f"Another task of this srun writes to {folder}. Give each its own output, "
            "or let them share the work with trainer=ddp."
        )


@contextmanager
def requeue_on_request(leading: bool) -> Iterator[None]:
    """Answer the warning of `sbatch --signal=USR1@90` by requeueing the job, from the `leading` process."""
    if sys.platform == "win32" or "SLURM_JOB_ID" not in os.environ or signal.getsignal(signal.SIGUSR1):
        yield
        return
    with handling(signal.SIGUSR1, _requeue if leading else lambda: None):
        yield


def _requeue() -> None:
    job = os.environ["SLURM_JOB_ID"]
    if "SLURM_ARRAY_JOB_ID" in os.environ:
        job = f"{os.environ['SLURM_ARRAY_JOB_ID']}_{os.environ['SLURM_ARRAY_TASK_ID']}"
    try:
        subprocess.run(["scontrol", "requeue", job], check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"neuromotion: warning: cannot requeue job {job}: {error}", file=sys.stderr)


def _task() -> str:
    return f"task {os.environ.get('SLURM_PROCID', 0)}"
