"""An instance as Python tables, its three written forms, and what the checkers share."""

import re
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path

HERE = Path(__file__).resolve().parent

Row = tuple[int, ...]
Tables = dict[str, list[Row]]


class Missing(Exception):
    """A public instance that is not at hand."""


@dataclass
class PublicInstances:
    """Other people's files, which are no part of the project. The user names their folder."""

    folder: Path | None = None

    def __truediv__(self, name: str) -> Path:
        if self.folder is None:
            raise Missing(f"it needs {name}; name the folder that holds it with --instances")
        if not (self.folder / name).is_file():
            raise Missing(f"there is no file {self.folder / name}")
        return self.folder / name


DATA = PublicInstances()


@dataclass
class Instance:
    """The given symbols of one problem. A function's row is its arguments, then its value."""

    name: str
    types: dict[str, range]
    predicates: Tables = field(default_factory=dict)
    functions: Tables = field(default_factory=dict)
    satisfiable: bool = True
    optimum: int | None = None

    def constant(self, name: str) -> int:
        return self.functions[name][0][0]

    def write_csv(self, folder: Path) -> None:
        """For groundsel: a file with a header row for each type and given symbol."""
        folder.mkdir()
        for name, elements in self.types.items():
            (folder / f"{name}.csv").write_text("id\n" + "".join(f"{x}\n" for x in elements))
        for name, rows in (self.predicates | self.functions).items():
            if not rows:
                raise ValueError(f"{self.name}: {name} is empty; use a larger scale")
            header = [f"arg{i + 1}" for i in range(len(rows[0]))]
            if name in self.functions:
                header[-1] = "value"
            with (folder / f"{name}.csv").open("w") as out:
                out.write(",".join(header) + "\n")
                out.writelines(f"{commas(row)}\n" for row in rows)

    def write_facts(self, path: Path, encoding: str) -> None:
        """For clingo: types as intervals, and only those that the encoding mentions."""
        with path.open("w") as out:
            for name, elements in self.types.items():
                if re.search(rf"\b{name.lower()}\(", encoding):
                    out.write(f"{name.lower()}({elements[0]}..{elements[-1]}).\n")
            for name, rows in (self.predicates | self.functions).items():
                out.writelines(f"{name}({commas(row)}).\n" for row in rows)

    def write_structure(self, path: Path) -> None:
        """For SLI: a structure block."""

        def args(row: Row) -> str:
            return str(row[0]) if len(row) == 1 else f"({commas(row)})"

        with path.open("w") as out:
            out.write("structure S:V {\n")
            for name, elements in self.types.items():
                out.write(f"  {name} := {{{elements[0]}..{elements[-1]}}}.\n")
            for name, rows in self.predicates.items():
                out.write(f"  {name} := {{{','.join(map(args, rows))}}}.\n")
            for name, rows in self.functions.items():
                if len(rows[0]) == 1:
                    out.write(f"  {name} := {rows[0][0]}.\n")
                else:
                    pairs = ",".join(f"{args(row[:-1])}->{row[-1]}" for row in rows)
                    out.write(f"  {name} := {{{pairs}}}.\n")
            out.write("}\n")


def commas(row: Row) -> str:
    return ",".join(map(str, row))


def upto(n: int) -> range:
    return range(1, n + 1)


def scaled(size: int, scale: float, degree: float = 1, least: int = 1) -> int:
    """Scale a size whose work grows as size ** degree, so that the work grows as `scale`."""
    return max(least, round(size * scale ** (1 / degree)))


class Wrong(Exception):
    """An answer that is not right."""


def require(condition: object, complaint: str) -> None:
    if not condition:
        raise Wrong(complaint)


def distinct(values: Iterable[object]) -> bool:
    listed = list(values)
    return len(set(listed)) == len(listed)


def relation(rows: list[Row], *types: Collection[int]) -> set[Row]:
    """The rows as a set, once they are known to be well typed and not repeated."""
    for row in rows:
        if len(row) != len(types) or any(x not in t for x, t in zip(row, types, strict=True)):
            raise Wrong(f"ill-typed row {row}")
    require(distinct(rows), "a row is repeated")
    return set(rows)


def function(rows: list[Row], *types: Collection[int]) -> dict[Row, int]:
    """The rows as a total function. The last type is that of the value."""
    values = {row[:-1]: row[-1] for row in relation(rows, *types)}
    require(len(values) == len(rows), "two values for one argument")
    require(all(args in values for args in product(*types[:-1])), "an argument has no value")
    return values


def unary(rows: list[Row], domain: Collection[int], codomain: Collection[int]) -> dict[int, int]:
    return {args[0]: value for args, value in function(rows, domain, codomain).items()}
