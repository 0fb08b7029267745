"""The workloads: for each a seeded source of instances, what to find, and a checker.

`workloads.py NAME FOLDER [OPTION]...` writes a workload's instances, to try by hand.
"""

import sys

sys.dont_write_bytecode = True

import argparse
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from random import Random

import data_group as data
import search_group as search
from instance import DATA, HERE, Instance, Missing, Tables, require

Source = Callable[[float, Random], Instance | Iterable[Instance]]


@dataclass(frozen=True)
class Workload:
    name: str
    group: str
    source: Source
    checker: Callable[[Instance, Tables], None]
    find: tuple[str, ...] = ()
    minimize: str | None = None
    clingo_options: tuple[str, ...] = ()
    sli_method: str = "default"

    @property
    def spec(self) -> Path:
        return HERE / "workloads" / self.name / "spec.idp"

    @property
    def encoding(self) -> Path:
        return self.spec.with_name("peer.lp")

    def instances(self, scale: float = 1, seed: int = 1) -> Iterable[Instance]:
        made = self.source(scale, Random(f"{self.name} {seed}"))
        return [made] if isinstance(made, Instance) else made

    def write(self, instance: Instance, folder: Path) -> None:
        """Write csv/ for groundsel, facts.lp for clingo and structure.idp for SLI."""
        instance.write_csv(folder / "csv")
        instance.write_facts(folder / "facts.lp", self.encoding.read_text())
        instance.write_structure(folder / "structure.idp")

    def check(self, instance: Instance, status: str, solution: Tables) -> None:
        """Raise Wrong unless this status and solution are right."""
        expected = "optimal" if self.minimize else "satisfiable"
        expected = expected if instance.satisfiable else "unsatisfiable"
        require(status == expected, f"{status}, but it is {expected}")
        if instance.satisfiable:
            for symbol in self.find:
                require(symbol in solution, f"the solution lacks {symbol}")
            self.checker(instance, solution)


WORKLOADS = [
    Workload("common-item", "data", data.common_item, data.check_common_item),
    Workload("complete-sets", "data", data.complete_sets, data.check_complete_sets),
    Workload("triangles", "data", data.triangles, data.check_triangles, ("triangle",)),
    Workload("closure", "data", data.closure, data.check_closure, ("cyclic",)),
    Workload("colouring-large", "data", data.colouring_large, data.check_colouring, ("colour",)),
    # SLI 0.6.9's default method wrongly finds no solution to this one.
    Workload(
        "latin-large",
        "data",
        data.latin_large,
        data.check_latin,
        ("cell",),
        sli_method="SatisfyingSetInterp",
    ),
    Workload("ramsey", "data", data.ramsey, data.check_ramsey, ("edge",)),
    Workload("exams", "data", data.exams, data.check_exams, ("time",)),
    Workload("assignment", "data", data.assignment, data.check_assignment, ("assign",)),
    Workload("colouring", "search", search.colouring, data.check_colouring, ("colour",)),
    Workload("hamiltonian", "search", search.hamiltonian, search.check_hamiltonian, ("cycle",)),
    Workload("latin", "search", search.latin, data.check_latin, ("cell",)),
    Workload(
        "blocked-queens", "search", search.blocked_queens, search.check_blocked_queens, ("queen",)
    ),
    Workload("golfer", "search", search.golfer, search.check_golfer, ("plays",)),
    Workload(
        "spanning-tree", "search", search.spanning_tree, search.check_spanning_tree, ("tree",)
    ),
    Workload("graceful", "search", search.graceful, search.check_graceful, ("label",)),
    Workload("pattern", "search", search.pattern, search.check_pattern, ("place",)),
    Workload("packing", "search", search.packing, search.check_packing, ("left", "bottom")),
    # SLI 0.6.9's default method breaks the budget in this one.
    Workload(
        "weighted-sequence",
        "search",
        search.weighted_sequence,
        search.check_weighted_sequence,
        ("at", "cost"),
        sli_method="SatisfyingSetInterp",
    ),
    Workload(
        "vertex-cover",
        "search",
        search.vertex_cover,
        search.check_vertex_cover,
        ("cover",),
        minimize="#{x in Vertex: cover(x)}",
        clingo_options=("--opt-strategy=usc",),
    ),
]
BY_NAME = {workload.name: workload for workload in WORKLOADS}


def main() -> None:
    parser = argparse.ArgumentParser(description="Write a workload's instances.")
    parser.add_argument("name", choices=BY_NAME)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--scale", type=float, default=1)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--instances", type=Path, metavar="FOLDER", help="the public instances")
    args = parser.parse_args()
    DATA.folder = args.instances
    workload = BY_NAME[args.name]
    try:
        instances = list(workload.instances(args.scale, args.seed))
    except Missing as reason:
        parser.error(str(reason))
    for instance in instances:
        folder = args.folder / instance.name
        if folder.exists():
            parser.error(f"{folder} exists")
        folder.mkdir(parents=True)
        workload.write(instance, folder)
        print(folder)


if __name__ == "__main__":
    main()
