#!/usr/bin/env python3
"""Plot the JSON of compare.py as an SVG: each system's time on each instance."""

import argparse
import json
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Colours that differ under colour blindness, with shapes that differ in print.
STYLES = {"groundsel": ("#0072b2", "o"), "clingo": ("#d55e00", "s"), "sli": ("#009e73", "^")}
TITLES = {"ground": "load and ground", "solve": "end to end"}

Result = dict[str, Any]


def panel(axes: Axes, results: list[Result], limit: float) -> None:
    """One row for each instance. A run with no answer is a hollow mark at the limit."""
    for system, (colour, marker) in STYLES.items():
        runs = [(row, r["runs"][system]) for row, r in enumerate(results) if system in r["runs"]]
        if not runs:
            continue
        timed = [row for row, run in runs if run["outcome"] == "ok"]
        failed = [row for row, run in runs if run["outcome"] != "ok"]
        seconds = [run["seconds"] for _, run in runs if run["outcome"] == "ok"]
        axes.scatter(seconds, timed, c=colour, marker=marker, label=system, zorder=3)
        axes.scatter([limit] * len(failed), failed, c="none", edgecolors=colour, marker=marker)
    axes.axvline(limit, color="grey", linestyle=":")
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set_xlabel("seconds (hollow: no answer)")
    axes.grid(color="#e6e6e6")
    axes.set_axisbelow(True)


def plot(report: dict[str, Any]) -> Figure:
    by_measure = {m: [r for r in report["results"] if r["measure"] == m] for m in TITLES}
    names = [f"{r['workload']}: {r['instance']}" for r in by_measure["solve"]]
    figure = Figure(figsize=(10, 1.4 + 0.24 * len(names)), layout="constrained")
    left, right = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, (measure, results) in zip((left, right), by_measure.items(), strict=True):
        panel(axes, results, report["limit"])
        axes.set_title(TITLES[measure])
    left.set_yticks(range(len(names)), names)
    left.set_ylim(len(names) - 0.5, -0.5)
    figure.legend(*left.get_legend_handles_labels(), loc="outside upper center", ncols=len(STYLES))
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path, help="written by compare.py --json")
    parser.add_argument("picture", type=Path, help="the file to write, such as bench.svg")
    args = parser.parse_args()
    report = json.loads(args.report.read_text())
    if not report["results"]:
        parser.error(f"{args.report} holds no results")
    # Text stays text, and the same figures give the same file.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "groundsel"})
    plot(report).savefig(args.picture, metadata={"Date": None})


if __name__ == "__main__":
    main()
