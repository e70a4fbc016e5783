from types import SimpleNamespace

import fakes
import psutil
import pytest
import torch

import neuromotion as nm
from neuromotion.circuit import limits

CPU = torch.device("cpu")
linux_only = pytest.mark.skipif(not psutil.LINUX, reason="needs Linux")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A machine with 9000 of 16000 bytes available; call it to write its files."""
    memory = SimpleNamespace(total=16000, available=9000, wired=2000)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: memory)
    monkeypatch.setattr(limits, "_OWN_PROCESS", tmp_path)

    def write(files):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{content}\n")

    return write


@linux_only
@pytest.mark.parametrize(("job_limit", "free"), [(4000, 1700), (3000, 700), (1000, 0), ("max", 9000)])
def test_a_limit_above_the_own_cgroup_counts_less_what_is_in_use(machine, tmp_path, job_limit, free):
    machine(
        {
            "cgroup": "0::/job/step/task",
            "mountinfo": f"30 23 0:26 / {tmp_path}/fs rw shared:4 - cgroup2 cgroup2 rw",
            "fs/job/memory.max": job_limit,
            "fs/job/memory.current": 3000,
            "fs/job/memory.stat": "anon 2000\nfile 900\nshmem 300\nactive_file 200\ninactive_file 400\n"
            "slab_reclaimable 100",
            "fs/job/step/task/memory.max": "max",
            "fs/other/memory.max": 1,
        }
    )
    assert limits.free_bytes(CPU) == free


@linux_only
@pytest.mark.parametrize(("root", "folder"), [("/", "fs/slurm/job"), ("/slurm/job", "fs")])
def test_cgroups_of_version_1_on_a_host_and_in_a_container(machine, tmp_path, root, folder):
    machine(
        {
            "cgroup": "4:memory:/slurm/job/step\n3:cpu,cpuacct:/elsewhere\n0::/",
            "mountinfo": f"36 32 0:33 {root} {tmp_path}/fs rw - cgroup cgroup rw,memory",
            f"{folder}/step/memory.limit_in_bytes": 2**63 - 4096,
            f"{folder}/memory.limit_in_bytes": 4000,
            f"{folder}/memory.usage_in_bytes": 3000,
            f"{folder}/memory.stat": "inactive_file 1\ntotal_inactive_file 400\ntotal_active_file 200",
        }
    )
    assert limits.free_bytes(CPU) == 1600


@pytest.mark.parametrize(
    ("system", "device", "free"), [("WINDOWS", "cpu", 9000), ("MACOS", "cpu", 14000), ("MACOS", "mps", 7000)]
)
def test_other_systems(machine, monkeypatch, system, device, free):
    for name in ("LINUX", "MACOS", "WINDOWS"):
        monkeypatch.setattr(psutil, name, name == system)
    monkeypatch.setattr(torch.mps, "recommended_max_memory", lambda: 10000)
    monkeypatch.setattr(torch.mps, "current_allocated_memory", lambda: 3000)
    assert limits.free_bytes(torch.device(device)) == free


def test_with_no_memory_left_no_scale_is_offered(machine):
    with pytest.raises(nm.InputError, match="Free some memory"):
        nm.load("bayerl2004")(fakes.video(2, 300, 400))
