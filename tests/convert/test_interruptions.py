"""Whatever stops a conversion, the earlier output stays and nothing is left behind."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from benchmarks.dump import records, write_iso2709
from converting import BASE, EXAMPLE

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses POSIX signals and /dev/full")


@pytest.fixture(scope="module")
def dump(tmp_path_factory):
    """A dump that fills several batches with few records, because each has a long local field."""
    path = tmp_path_factory.mktemp("dump") / "dump.mrc"
    write_iso2709(path, ([*fields, ("999", "  $a" + "x" * 3000)] for fields in records(1700)))
    return path


class Job:
    def __init__(self, folder):
        self.temporary, self.output = folder / "tmp", folder / "out" / "graph.nt"
        self.temporary.mkdir()
        self.output.parent.mkdir()
        self.output.write_text("earlier")
        self.children = []

    def start(self, *arguments, **options):
        command = [sys.executable, "-m", "unimarc2rdf", "convert", "--base", BASE, "--jobs", "2"]
        self.process = subprocess.Popen(
            [*command, *arguments],
            env=os.environ | {"TMPDIR": str(self.temporary)},
            stderr=subprocess.PIPE,
            start_new_session=True,
            **options,
        )

    def start_and_stall(self, dump):
        """Feed a conversion enough records to start its workers, and leave it waiting for more."""
        self.start(
            "-", "-o", self.output, "--rejects", self.output.with_name("r"), stdin=subprocess.PIPE
        )
        self.process.stdin.write(dump.read_bytes())
        self.process.stdin.flush()
        while len(list(self.temporary.glob("*/*.links"))) < 2:
            assert self.process.poll() is None
            time.sleep(0.02)
        self.children = psutil.Process(self.process.pid).children()

    def end(self):
        if self.process.stdin:
            self.process.stdin.close()
        message = self.process.stderr.read().decode()
        assert "Traceback" not in message
        assert not [child for child in self.children if running(child)]
        return self.process.wait(), message

    def left_nothing(self):
        files = [*self.temporary.iterdir(), *self.output.parent.iterdir()]
        return files == [self.output] and self.output.read_text() == "earlier"


def running(process):
    for _ in range(250):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return False
        except psutil.NoSuchProcess:
            return False
        time.sleep(0.02)
    return True


@pytest.fixture
def job(tmp_path):
    return Job(tmp_path)


@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_ctrl_c_and_termination(job, dump, name):
    job.start_and_stall(dump)
    os.killpg(job.process.pid, getattr(signal, name))
    assert job.end()[0] == 128 + getattr(signal, name)
    assert job.left_nothing()


def test_a_killed_worker(job, dump):
    job.start_and_stall(dump)
    next(child for child in job.children if "spawn_main" in " ".join(child.cmdline())).kill()
    code, message = job.end()
    assert code == 2 and "worker process died" in message
    assert job.left_nothing()


def test_workers_end_with_a_killed_main_process(job, dump):
    job.start_and_stall(dump)
    job.process.kill()
    assert job.end()[0] == -signal.SIGKILL
    assert job.output.read_text() == "earlier"


def test_a_closed_pipe(job, dump):
    job.start(dump, stdout=subprocess.PIPE)
    job.process.stdout.read(10)
    job.process.stdout.close()
    assert job.end()[0] != 0
    assert job.left_nothing()


@pytest.mark.parametrize(
    ("limit", "place"), [(100_000, "temporary folder"), (4_000_000, "graph.nt")]
)
def test_a_full_disk(job, dump, limit, place):
    import resource

    def small_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit))

    job.start(dump, "-o", job.output, preexec_fn=small_files)
    code, message = job.end()
    assert code == 2 and place in message and "too large" in message
    assert job.left_nothing()


@pytest.mark.parametrize("syntax", ["turtle", "jsonld"])
def test_a_full_standard_output(job, syntax):
    with Path("/dev/full").open("wb") as full:
        job.start(EXAMPLE, "--format", syntax, stdout=full)
    assert job.end() == (2, "unimarc2rdf: cannot write standard output: No space left on device\n")
    assert job.left_nothing()


def test_skipped_records_are_kept_as_they_came(cli, dump, tmp_path):
    first, second, third = (raw + b"\x1d" for raw in dump.read_bytes().split(b"\x1d")[:3])
    damaged = second[:30] + second[200:]
    (tmp_path / "in.mrc").write_bytes(first + damaged + third)
    done = cli(
        "convert", "in.mrc", "--base", BASE, "-o", "g.nt", "--rejects", "rejects", cwd=tmp_path
    )
    assert done.returncode == 1 and "Traceback" not in done.stderr
    assert "Converted 2 records, skipped 1" in done.stderr and "record 2" in done.stderr
    assert (tmp_path / "rejects").read_bytes() == damaged
