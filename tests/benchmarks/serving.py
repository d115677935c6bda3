"""Times uploads against a cold bare read, and follows memory over 1,000 more and under a crowd.  serving.py BUILD [FILE...]"""
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "tests/cli"))
from served import Server  # noqa: E402

REPEATS, UPLOADS, STEP = 3, 1000, 100


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        began = time.perf_counter()
        work()
        times.append(time.perf_counter() - began)
    return statistics.median(times)


def megabytes(process: int, field: str = "VmRSS") -> float:
    status = Path(f"/proc/{process}/status").read_text()
    return int(status.split(f"{field}:")[1].split()[0]) / 1024


def upload(server: Server, body: bytes) -> None:
    status, answer, _ = server.call("POST", "/plans?force=true", body)
    assert status == 200, answer


def status_of(server: Server, quantity: int, body: bytes) -> int | str:
    try:
        return server.call("POST", f"/plans?quantity={quantity}", body)[0]
    except (BrokenPipeError, ConnectionResetError):  # a refused upload is read for only two seconds
        return "cut off"


def crowd(build: str, folder: str, body: bytes) -> None:
    """Ten times the usual queue, each upload padded to 20 MB."""
    clients, padded = 320, body + b" " * (20 << 20)
    with Server(Path(build, "capp").resolve(), folder, "--db", "crowd.db", "--jobs", "2", "--queue", "256") as server, ThreadPoolExecutor(clients) as pool:
        statuses = Counter(pool.map(lambda count: status_of(server, count + 1, padded), range(clients)))
        print(f"{clients} uploads of 20 MB at once: statuses {dict(statuses)}; the server held at most {megabytes(server.process.pid, 'VmHWM'):.0f} MB")


def main(build: str, *names: str) -> None:
    files = [Path(name).resolve() for name in names] or sorted(ROOT.glob("examples/*.step"))
    with tempfile.TemporaryDirectory(dir=build) as folder, Server(Path(build, "capp").resolve(), folder) as server:
        upload(server, files[0].read_bytes())
        ratios = []
        for file in files:
            body = file.read_bytes()
            bare = seconds(lambda: subprocess.run([Path(build, "capp-bare-read"), file], check=True, stdout=subprocess.DEVNULL))
            served = seconds(lambda: upload(server, body))
            ratios.append(served / bare)
            print(f"{file.name:50} read {bare:.3f} s, served {served:.3f} s, {ratios[-1]:.2f} x", flush=True)
        print(f"Median {statistics.median(ratios):.2f} x, worst {max(ratios):.2f} x")
        for count in range(1, UPLOADS + 1):
            upload(server, files[count % len(files)].read_bytes())
            if count % STEP == 0:
                print(f"After {count:4} uploads: server {megabytes(server.process.pid):.0f} MB, worker {sum(map(megabytes, server.workers())):.0f} MB", flush=True)
        crowd(build, folder, files[0].read_bytes())


if __name__ == "__main__":
    main(*sys.argv[1:])
