"""Prints how assessments compare with full simulations of the black boxes: python3 benchmarks/assess.py [BUDGET [tuned | others]]"""

import json
import sys
from typing import Any

from boxes import GROUPS, PROGRAM, RECORDS, for_each, simulated
from common import parareal


def compare(box: int, kind: str, budget: float) -> dict[str, Any]:
    """Assesses a box on one real rank, and replays that on 64 and on 16 simulated ranks."""
    study = parareal("assess", "--program", PROGRAM, "--budget", budget, program_arguments=(box, kind))
    path = RECORDS / f"{box} {kind} assessed.json"
    path.write_text(json.dumps(study))
    row = {"study": study}
    for ranks in (64, 16):
        truth = simulated(box, kind, "--ranks", ranks, "--schedule", "pipelined")
        row[str(ranks)] = {**parareal("simulate", "--replay", path, "--ranks", ranks), "truth": truth["sequential"]["seconds"] / truth["seconds"]}
    return row


def holds(replay: dict[str, Any]) -> bool:
    low, high = replay["speedup_range"]
    return bool(low <= replay["truth"] <= high)


def table(group: str, kind: str, budget: float) -> None:
    rows = for_each(GROUPS[group], lambda box: compare(box, kind, budget))
    print(f"\n{group}, {kind}, with a budget of {budget:g} (simulated)\n| box | work | verdict | speedup on 64 ranks | its range | true | on 16 ranks | true |")
    for box, row in zip(GROUPS[group], rows):
        study, full, quarter = row["study"], row["64"], row["16"]
        print(f"| {box} | {study['work']:.1f} | {study['verdict']} | {full['speedup']:.1f} | {full['speedup_range'][0]:.1f} to {full['speedup_range'][1]:.1f} "
              f"| {full['truth']:.1f}{'' if holds(full) else ' MISSED'} | {quarter['speedup']:.1f} | {quarter['truth']:.1f}{'' if holds(quarter) else ' MISSED'} |",
              *(study["notes"] + study["warnings"] if "-v" in sys.argv else ()))
    widest = max(row["64"]["speedup_range"][1] / row["64"]["speedup_range"][0] for row in rows)
    false_hopes = sum(row["study"]["pays"] and row["64"]["truth"] < 1.2 for row in rows)
    print(f"The range holds on {sum(holds(row['64']) for row in rows)} of {len(rows)}, and on {sum(holds(row['16']) for row in rows)} with 16 ranks.",
          f"Its top is at most {widest:.2f} times its bottom. It says 'pays' for a speedup under 1.2 on {false_hopes}.")


if __name__ == "__main__":
    words = [word for word in sys.argv[1:] if word != "-v"]
    for each_group in words[1:] or GROUPS:
        for each_kind in ("ladder", "pair"):
            table(each_group, each_kind, float(words[0]) if words else 16)
