#!/usr/bin/env python3
"""Time groundsel and its peers side by side, and check every answer. See README.md."""

import sys

sys.dont_write_bytecode = True

import argparse
import json
import os
import re
import shutil
import signal
import subprocess
import tempfile
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean

from instance import DATA, HERE, Instance, Missing, Wrong
from systems import GROUNDSEL, PEERS, command, finished, judge
from workloads import BY_NAME, WORKLOADS, Workload

MEASURES = ("ground", "solve")
OUT_OF_MEMORY = re.compile(r"bad_alloc|MemoryError|memory allocation|out of memory", re.IGNORECASE)


@dataclass
class Run:
    outcome: str  # ok, timeout, memory, ERROR or WRONG
    seconds: float | None = None  # only where the outcome is ok
    cpu_seconds: float | None = None
    peak_mb: float | None = None
    note: str = ""


@dataclass
class Result:
    """One measure of one instance."""

    group: str
    workload: str
    instance: str
    measure: str
    runs: dict[str, Run]
    ratio: float | None


@dataclass
class Bench:
    args: argparse.Namespace
    systems: list[str]

    def launch(self, argv: list[str], folder: Path) -> list[str]:
        """Run a command, with its output in folder/stdout. Return the words of measure.py."""
        # Unbuffered output would slow a peer down badly.
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONUNBUFFERED"}
        wrapper = [sys.executable, "-I", "-S", str(HERE / "measure.py")]
        wrapper += [str(self.args.limit), str(int(self.args.memory * 2**30)), "usage"]
        with (folder / "stdout").open("w") as out, (folder / "stderr").open("w") as err:
            process = subprocess.Popen(
                wrapper + argv,
                stdin=subprocess.DEVNULL,
                stdout=out,
                stderr=err,
                cwd=folder,
                env=environment,
            )
            try:
                process.wait()
            finally:
                process.terminate()  # passes an interruption on; does nothing after a normal end
                process.wait()
        if process.returncode != 0:
            sys.exit(f"measure.py failed: {(folder / 'stderr').read_text()}")
        return (folder / "usage").read_text().split()

    def run(
        self, system: str, measure: str, workload: Workload, instance: Instance, folder: Path
    ) -> Run:
        argv = command(system, self.args.groundsel, measure, workload, folder)
        if system == GROUNDSEL and self.args.disable:
            argv += ["--disable", self.args.disable]
        code, *usage = self.launch(argv, folder)
        start, end, cpu, peak = map(float, usage)
        if code == "timeout":
            return Run("timeout", peak_mb=peak / 2**20)
        if not finished(system, measure, int(code)):
            errors = (folder / "stderr").read_text(errors="replace").strip()
            if OUT_OF_MEMORY.search(errors):
                return Run("memory", peak_mb=peak / 2**20)
            return Run("ERROR", note=f"exit status {code}: {' '.join(errors[-200:].split())}")
        output = (folder / "stdout").read_text(errors="replace")
        if system != GROUNDSEL:  # its clock starts once Python has started and imported it
            ready, _, output = output.partition("\n")
            start, cpu_before = map(float, ready.split()[1:])
            cpu -= cpu_before
        try:
            judge(system, measure, int(code), output, workload, instance)
        except Wrong as complaint:
            return Run("WRONG", note=str(complaint))
        return Run("ok", end - start, cpu, peak / 2**20)

    def compare(self, workload: Workload, instance: Instance) -> Iterator[Result]:
        runs: dict[str, dict[str, Run]] = {measure: {} for measure in MEASURES}
        with tempfile.TemporaryDirectory(prefix="groundsel-bench-") as scratch:
            folder = Path(scratch)
            workload.write(instance, folder)
            for system in self.systems:
                ground = self.run(system, "ground", workload, instance, folder)
                if system != GROUNDSEL and ground.outcome in ("timeout", "memory"):
                    solve = ground  # a peer's solve run begins with the same work
                else:
                    solve = self.run(system, "solve", workload, instance, folder)
                if solve.outcome == "WRONG" and ground.outcome == "ok":
                    ground = Run("WRONG")  # the grounding behind a wrong answer has no time either
                runs["ground"][system], runs["solve"][system] = ground, solve
        for measure, row in runs.items():
            yield Result(
                workload.group, workload.name, instance.name, measure, row, self.ratio(row)
            )

    def ratio(self, runs: dict[str, Run]) -> float | None:
        """Fastest peer / groundsel. A time-out counts as the limit; other failures do not count."""
        times = {
            system: run.seconds or self.args.limit
            for system, run in runs.items()
            if run.outcome in ("ok", "timeout")
        }
        own = times.pop(GROUNDSEL, None)
        return min(times.values()) / own if own and times else None


def line(workload: str, instance: str, measure: str, cells: list[str], ratio: str) -> None:
    columns = "".join(f"{cell:>19}" for cell in cells)
    print(f"{workload:<19}{instance:<20}{measure:<7}{columns}{ratio:>9}".rstrip(), flush=True)


def figure(ratio: float | None) -> str:
    return "-" if ratio is None else f"{ratio:.2f}" if ratio >= 0.1 else f"{ratio:.2g}"


def show(result: Result) -> None:
    cells = [
        f"{run.seconds:.3f} s {run.peak_mb:5.0f} MB" if run.outcome == "ok" else run.outcome
        for run in result.runs.values()
    ]
    line(result.workload, result.instance, result.measure, cells, figure(result.ratio))
    for system, run in result.runs.items():
        if run.note:
            print(f"  {system}: {run.note}", flush=True)


def mean(ratios: list[float | None]) -> float | None:
    """The geometric mean. There is none if a ratio is missing: a failure must not improve it."""
    known = [ratio for ratio in ratios if ratio is not None]
    return geometric_mean(known) if len(known) == len(ratios) else None


Means = dict[str, dict[str, float | None]]  # by name, then by measure


def summarise(results: list[Result]) -> tuple[Means, Means]:
    """Means by workload over its instances, and by group over its workloads."""
    workloads = {
        name: {
            m: mean([r.ratio for r in results if (r.workload, r.measure) == (name, m)])
            for m in MEASURES
        }
        for name in dict.fromkeys(r.workload for r in results)
    }
    groups = {
        group: {
            m: mean([means[m] for name, means in workloads.items() if BY_NAME[name].group == group])
            for m in MEASURES
        }
        for group in dict.fromkeys(r.group for r in results)
    }
    return workloads, groups


def positive(text: str) -> float:
    if not 0 < float(text) < 1e6:
        raise ValueError(text)
    return float(text)


def names(text: str) -> list[str]:
    return [name for name in text.split(",") if name]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("--groundsel", metavar="PATH", help="the binary; without it, only the peers run")
    add("--only", type=names, default=list(BY_NAME), metavar="a,b", help=", ".join(BY_NAME))
    add("--group", choices=("data", "search"))
    add("--seed", type=int, default=1, metavar="N", help="default 1")
    add("--scale", type=positive, default=1.0, metavar="X", help="0.01 to 10, default 1")
    add("--limit", type=positive, default=60.0, metavar="SECONDS", help="for each run, default 60")
    add("--memory", type=positive, default=8.0, metavar="GIB", help="for each run, default 8")
    add("--peers", type=names, default=list(PEERS), metavar="clingo,sli", help="'' for none")
    add("--disable", metavar="a,b", help="passes of groundsel to switch off")
    add("--instances", type=Path, metavar="FOLDER", help="the public instances; see README.md")
    add("--json", type=Path, metavar="FILE", help="also write every figure here")
    args = parser.parse_args()
    for chosen, known in (args.only, list(BY_NAME)), (args.peers, list(PEERS)):
        if unknown := [name for name in chosen if name not in known]:
            parser.error(f"unknown: {', '.join(unknown)}; choose from {', '.join(known)}")
    if missing := [peer for peer in args.peers if not find_spec(PEERS[peer])]:
        parser.error(f"{missing[0]} is missing: pip install clingo sli-lib, or choose --peers")
    args.only = [w.name for w in WORKLOADS if w.name in args.only and args.group in (None, w.group)]
    if not args.only or not (args.peers or args.groundsel):
        parser.error("nothing to run")
    if args.groundsel:
        found = shutil.which(args.groundsel)
        if not found:
            parser.error(f"{args.groundsel} is not an executable")
        args.groundsel = os.path.abspath(found)
    if args.instances and not args.instances.is_dir():
        parser.error(f"{args.instances} is not a folder")
    if args.json and (args.json.is_dir() or not os.access(args.json.parent, os.W_OK)):
        parser.error(f"cannot write {args.json}")
    return args


def main() -> int:
    args = parse_arguments()
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    bench = Bench(args, [*([GROUNDSEL] if args.groundsel else []), *dict.fromkeys(args.peers)])
    print(f"scale {args.scale:g}, seed {args.seed}, limit {args.limit:g} s and {args.memory:g} GiB")
    line("workload", "instance", "measure", bench.systems, "ratio")
    DATA.folder = args.instances
    results, skipped = [], []
    for workload in map(BY_NAME.__getitem__, args.only):
        try:
            instances = list(workload.instances(args.scale, args.seed))
        except Missing as reason:
            print(f"{workload.name:<19}skipped: {reason}", flush=True)
            skipped.append(workload.name)
            continue
        for instance in instances:
            for result in bench.compare(workload, instance):
                show(result)
                results.append(result)

    workloads, groups = summarise(results)
    if args.groundsel and args.peers:
        print(f"\n{'fastest peer / groundsel':<30}{'ground':>9}{'solve':>9}")
        for name, means in (
            workloads | {f"geometric mean, {g}": m for g, m in groups.items()}
        ).items():
            print(f"{name:<30}" + "".join(f"{figure(means[m]):>9}" for m in MEASURES))
    if skipped:
        print(f"\nskipped, and in no mean: {', '.join(skipped)}")
    if args.json:
        report = {key: getattr(args, key) for key in ("scale", "seed", "limit", "memory")}
        report |= {"results": [*map(asdict, results)], "workloads": workloads, "groups": groups}
        report["skipped"] = skipped
        args.json.write_text(json.dumps(report, indent=1) + "\n")
    own = [result.runs[GROUNDSEL].outcome for result in results if args.groundsel]
    return 1 if {"WRONG", "ERROR"} & set(own) else 0


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
