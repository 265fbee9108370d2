"""Compares a run's estimate of its error with the true one, on 64 simulated ranks: python3 benchmarks/estimate.py"""

from common import PAPER_COSTS, parareal

PROBLEMS = {"the apartment": ("--nodes", 8000), "the Brusselator": ("--problem", "brusselator"), "advection-diffusion": ("--problem", "advection-diffusion")}

if __name__ == "__main__":
    print("| problem | estimate / true error |")
    for name, problem in PROBLEMS.items():
        records = [parareal("simulate", *problem, *PAPER_COSTS, "--ranks", 64, "--schedule", schedule, "--verify")
                   for schedule in ("sync", "pipelined", "eager", "multilevel")]
        ratios = [record["error_estimate"] / record["error_vs_sequential"] for record in records]
        print(f"| {name} | {min(ratios):.1f} to {max(ratios):.1f} |")
