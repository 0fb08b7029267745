#!/usr/bin/env python3
"""Times loading five million rows from each kind of source, beside that source's own bulk read.

Usage: tools/with-postgres bench/loading.py BINARY
It needs the `duckdb` module, `sqlite3` and `psql`.
"""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import duckdb

ROUNDS = 3
SPECIFICATION = """
vocabulary { type Vertex := {1..1000000}  edge: Vertex * Vertex -> Bool }
theory { ?x in Vertex: edge(x, x). }
"""
TABLE = "CREATE TABLE edge (a integer, b integer)"


def run(*command: str) -> None:
    with open("export", "w") as output:
        subprocess.run(command, stdout=output, check=True)


def prepare() -> None:
    Path("spec.idp").write_text(SPECIFICATION)
    duckdb.execute("""
        CREATE TABLE edge AS SELECT DISTINCT
          (hash(range) % 1000000 + 1)::BIGINT AS a, (hash(range, 7) % 1000000 + 1)::BIGINT AS b
        FROM range(5000000);
        COPY edge TO 'edge.csv'; COPY edge TO 'edge.parquet'; DROP TABLE edge""")
    run("sqlite3", "edge.sqlite", TABLE, ".import --csv --skip 1 edge.csv edge")
    run("psql", "-c", TABLE, "-c", r"\copy edge FROM edge.csv CSV HEADER", "-c", "VACUUM edge")


def own_read(source: str) -> float:
    connection = duckdb.connect()
    start = time.perf_counter()
    if source == "edge.sqlite":
        run("sqlite3", "-csv", source, "SELECT * FROM edge")
    elif source == "postgres://":
        run("psql", "-c", r"\copy edge TO STDOUT CSV")
    else:
        connection.execute(f"CREATE TABLE edge AS FROM '{source}'")
    return time.perf_counter() - start


def load(binary: Path, source: str) -> float:
    command = [str(binary), "solve", "spec.idp", source, "--stats", "--format=json", "--quiet"]
    report = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=False).stdout)
    return float(report["stats"]["load_seconds"])


def main() -> None:
    if len(sys.argv) != 2 or "THROWAWAY_POSTGRES" not in os.environ:
        sys.exit(__doc__)
    binary = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        prepare()
        print("| source | its own read | groundsel | ratio |", flush=True)
        for source in ["edge.csv", "edge.parquet", "edge.sqlite", "postgres://"]:
            pairs = [(own_read(source), load(binary, source)) for _ in range(ROUNDS)]
            own, ours = min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)
            print(f"| {source} | {own:.2f} | {ours:.2f} | {ours / own:.1f} |", flush=True)


if __name__ == "__main__":
    main()
