"""Prints how validations with real numerics come out on 2 ranks: python3 benchmarks/ranges.py [tuned | others] [ROUNDS]

The ranges' constants and the way of timing were chosen on the tuned jobs.
Each round of the others makes 10 validations, and needs an otherwise idle machine.
"""

import statistics
import sys
from typing import Any

from common import parareal

SPACE = ("--space-ranks", 2, "--schedule", "sequential")
JOBS: dict[str, dict[str, tuple[object, ...]]] = {
    "tuned": {
        "direct, batches": ("--nodes", 8000, "--slices", 16, "--schedule", "pipelined,async"),
        "iterative": ("--nodes", 8000, "--slices", 8, "--solver", "iterative", "--schedule", "pipelined"),
        "space alone": ("--nodes", 20000, "--slices", 8, *SPACE),
        "Brusselator": ("--problem", "brusselator", "--slices", 16, "--fine-steps", 400000, "--schedule", "eager"),
        "direct, 2 slices": ("--nodes", 20000, "--slices", 2, "--fine-steps", 200, "--schedule", "sync"),
        "direct, 32 slices": ("--nodes", 6000, "--slices", 32, "--schedule", "pipelined"),
        "iterative, sync": ("--nodes", 14000, "--slices", 6, "--solver", "iterative", "--schedule", "sync"),
        "iterative, fitted": ("--nodes", 10000, "--slices", 16, "--solver", "iterative", "--coarse", "fitted", "--schedule", "pipelined"),
        "space, with Parareal": ("--nodes", 12000, "--slices", 4, "--space-ranks", 2, "--schedule", "pipelined"),
    },
    "others": {
        "direct, 2 slices": ("--nodes", 16000, "--slices", 2, "--fine-steps", 400, "--schedule", "pipelined"),
        "direct, batches": ("--nodes", 7000, "--slices", 24, "--schedule", "sync"),
        "direct, async": ("--nodes", 9000, "--slices", 12, "--schedule", "async"),
        "direct, fitted, eager": ("--nodes", 15000, "--slices", 20, "--coarse", "fitted", "--schedule", "eager"),
        "direct, multilevel": ("--nodes", 4000, "--slices", 40, "--schedule", "multilevel"),
        "iterative": ("--nodes", 11000, "--slices", 10, "--solver", "iterative", "--schedule", "pipelined"),
        "iterative, fitted": ("--nodes", 9000, "--slices", 12, "--solver", "iterative", "--coarse", "fitted", "--schedule", "sync"),
        "space alone": ("--nodes", 24000, "--slices", 12, *SPACE),
        "space, with Parareal": ("--nodes", 9000, "--slices", 6, "--space-ranks", 2, "--schedule", "sync"),
        "Lorenz": ("--problem", "lorenz", "--slices", 12, "--t-end", 0.6, "--fine-steps", 300000, "--schedule", "sync"),
    },
}


def validated(name: str, options: tuple[object, ...]) -> list[dict[str, Any]]:
    result = parareal("validate", "--ranks", 2, *options)
    cases: list[dict[str, Any]] = result["cases"]
    for case in cases:
        low, high = case["seconds_range"]
        parts = "; ".join("" if case[key] is None else f"{case[key]:+.1%}" for key in ("cost_error", "simulator_error"))
        print(f"| {name} | {case['schedule']} | {case['real_seconds']:.2f} | {case['simulated_error']:+.1%} | {parts} | {case['model_error']:+.1%} "
              f"| {result['calibrations'][0]['cost'].get('drift', 0):.3f} | {high / low:.2f} | {'yes' if case['in_range'] else 'NO'} |", flush=True)
    return cases


if __name__ == "__main__":
    group, rounds = [*sys.argv[1:2], "others"][0], int([*sys.argv[2:3], "3"][0])
    print("| job | schedule | real seconds | error | from the costs; the simulator | of the model | drift | top / bottom | in the range |")
    cases = [case for _ in range(rounds) for name, options in JOBS[group].items() for case in validated(name, options)]
    errors = [abs(case["simulated_error"]) for case in cases]
    print(f"The range holds in {sum(case['in_range'] for case in cases)} of {len(cases)}.",
          f"Its top is {statistics.median(case['seconds_range'][1] / case['seconds_range'][0] for case in cases):.2f} times its bottom in the median.",
          f"The median error is {statistics.median(errors):.1%}, and the worst {max(errors):.1%}.",
          f"That of the model is {statistics.median(abs(case['model_error']) for case in cases):.1%}.")
