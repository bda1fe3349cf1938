#!/usr/bin/env python3
"""Prints the tables on ranks, threads and size, from runs of the program `ring`.

usage: report.py RING [speed-up | reductions | size]...
"""
import json
import os
import subprocess
import sys
from pathlib import Path

ON_RANKS = Path(__file__).resolve().parents[2] / "embedding" / "on_ranks"
TIMED = ["rk:5dp", "arkimex:4", "bdf"]
EXPLICIT = ["euler", "rk:4", "rk:5dp", "rk:dop853", "ssp:rk104", "glee:35", "rkc", "adams", "auto"]
IMPLICIT = ["beuler", "cn", "alpha", "bdf", "glle", "arkimex:4", "eimex", "rosw:rodas5p", "radau"]
Run = dict[str, float]


def run(method: str, size: int, ranks: int = 1, threads: int = 1, model: str = "light",
        classical: bool = False) -> Run:
    command = [str(ON_RANKS), str(ranks), "--bind-to", "none", sys.argv[1], method, str(size),
               str(threads), model, "Gram-Schmidt", "Classical" if classical else "Modified"]
    output = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True,
                            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"}).stdout
    return json.loads(output)


def check_same_solution(first: Run, *others: Run) -> None:
    if not all(abs(other["first_state"] - first["first_state"]) < 1e-4 for other in others):
        sys.exit(f"the runs disagree: {first}, {others}")


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(title: str, *columns: str) -> None:
    print(f"\n{title}\n")
    row(*columns)
    row(*["---"] * len(columns))


def per_step(result: Run, key: str) -> float:
    return result[key] / result["attempts"]


def speed_up() -> None:
    size = 200_000
    heading(f"Speed-up at {size} states, from the least wall time of three solves",
            "method", "model", "1 core", "2 ranks", "2 threads")
    for model in ["heavy", "light"]:
        for method in TIMED:
            one, *two = [run(method, size, ranks, threads, model)
                         for ranks, threads in [(1, 1), (2, 1), (1, 2)]]
            check_same_solution(one, *two)
            row(method, model, f"{one['seconds']:.3f} s",
                *[f"{one['seconds'] / each['seconds']:.2f}" for each in two])


def reductions() -> None:
    heading("For each attempted step on 2 ranks, the start included; GMRES has no preconditioner",
            "method", "reductions", "with classical Gram-Schmidt", "Newton iterations",
            "Krylov iterations")
    for method in EXPLICIT + IMPLICIT:
        modified = run(method, 1000, ranks=2)
        classical = run(method, 1000, ranks=2, classical=True) if method in IMPLICIT else modified
        row(method, *[f"{per_step(result, key):.1f}" for result, key in [
            (modified, "reductions"), (classical, "reductions"), (modified, "newton"),
            (modified, "krylov")]])


def growth() -> None:
    heading("Ten times the states, on one core",
            "method", "states", "time per step", "ratio", "memory", "ratio")
    for method in TIMED:
        last: Run | None = None
        for size in [20_000, 200_000, 2_000_000]:
            result = run(method, size)
            check_same_solution(last or result, result)
            seconds = per_step(result, "seconds")
            row(method, str(size), f"{1e3 * seconds:.3g} ms",
                f"{seconds / per_step(last, 'seconds'):.1f}" if last else "",
                f"{result['bytes'] / 1e6:.1f} MB",
                f"{result['bytes'] / last['bytes']:.1f}" if last and last["bytes"] else "")
            last = result


TABLES = {"speed-up": speed_up, "reductions": reductions, "size": growth}

if __name__ == "__main__":
    if len(sys.argv) < 2 or not set(sys.argv[2:]) <= set(TABLES):
        sys.exit(__doc__)
    for name in sys.argv[2:] or TABLES:
        TABLES[name]()
