"""Measure a real pool of workers under Poisson load, and write its log.

    python -m tools.measure_pool my-pool.csv --seconds 120 --workers 2 --utilization 0.7

A job compresses one source file of Python's standard library, picked at random. The pool first
runs flat out, to find how many jobs it can do in a second. Jobs are then submitted at that rate
times the utilisation, on a Poisson timetable that takes no notice of how the pool is coping.

The log has one row for each job: when it was due, was submitted, started and finished, the
processor time that it used (all in seconds), and the size of its file. The seed fixes the jobs and
the shape of the timetable; the times are measured, and differ in every run. Chapter 16 describes
one run, `qlib/data/worker-pool.csv`, so the script never overwrites a file.
"""

import argparse
import lzma
import os
import platform
import random
import sysconfig
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

Row = tuple[float, float, float, float, float, int]


def source_files() -> list[bytes]:
    """Return the standard library's top-level modules, read now so that no job waits for a disk."""
    return [path.read_bytes() for path in sorted(Path(sysconfig.get_path("stdlib")).glob("*.py"))]


def work(data: bytes) -> tuple[float, float, float, int]:
    """Do one job. Return its start, its finish, its processor time and its size."""
    start, used = time.perf_counter(), time.thread_time()
    lzma.compress(data)  # releases the interpreter's lock, so the threads really run side by side
    used = time.thread_time() - used
    return start, time.perf_counter(), used, len(data)


def capacity(pool: ThreadPoolExecutor, files: list[bytes]) -> float:
    """Return the jobs that the pool does in a second when it is never short of work."""
    began = time.perf_counter()
    return len(list(pool.map(work, files))) / (time.perf_counter() - began)


def measure(
    pool: ThreadPoolExecutor, files: list[bytes], rate: float, seconds: float, seed: int
) -> list[Row]:
    """Submit jobs on a Poisson timetable, wait for them all, and return a row for each."""
    rng, jobs, due = random.Random(seed), [], 0.0
    zero = time.perf_counter()
    while (due := due + rng.expovariate(rate)) < seconds:
        data = rng.choice(files)
        time.sleep(max(0, zero + due - time.perf_counter()))  # lateness is not carried forward
        jobs.append((due, time.perf_counter() - zero, pool.submit(work, data)))
    rows = []
    for due, arrival, job in jobs:
        start, finish, used, size = job.result()
        rows.append((due, arrival, start - zero, finish - zero, used, size))
    return rows


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("log", type=Path, help="the CSV file to make")
    parser.add_argument("--seconds", type=float, default=120, help="how long jobs keep arriving")
    parser.add_argument("--workers", type=int, default=2)
    parser.add_argument("--utilization", type=float, default=0.7, help="the load to aim for")
    parser.add_argument("--seed", type=int, default=16)
    args = parser.parse_args(argv)
    if not all(
        0 < value < float("inf") for value in (args.seconds, args.workers, args.utilization)
    ):
        parser.error("--seconds, --workers and --utilization must be positive")
    if args.log.exists():
        parser.error(f"{args.log} exists, and a measurement cannot be repeated; give a new name")
    if not args.log.parent.is_dir():
        parser.error(f"there is no folder {args.log.parent}")

    files = source_files()
    with ThreadPoolExecutor(args.workers) as pool:
        rate = args.utilization * capacity(pool, files * 2)
        before = psutil.getloadavg()[0]
        rows = measure(pool, files, rate, args.seconds, args.seed)
    lines = [
        f"# {args.workers} workers; {len(files)} files; {rate:.2f} jobs a second for "
        f"{args.seconds:g} s; aiming at utilisation {args.utilization:g}; seed {args.seed}",
        f"# Python {platform.python_version()} on {platform.system()}; {os.cpu_count()} cores; "
        f"load average {before:.1f} before and {psutil.getloadavg()[0]:.1f} after",
        "due,arrival,start,finish,cpu,bytes",
        *(",".join([*(f"{t:.5f}" for t in row[:-1]), str(row[-1])]) for row in rows),
    ]
    args.log.write_text("\n".join(lines) + "\n", encoding="utf-8")
    print(f"Wrote {len(rows):,} jobs to {args.log}.")


if __name__ == "__main__":
    main()
