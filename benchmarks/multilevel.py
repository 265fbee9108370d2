"""The multilevel schedule: python3 benchmarks/multilevel.py [scaling] [real] [chart]

`chart` writes docs/schedules.svg, and takes about half an hour.
"""

import sys
import tempfile
from pathlib import Path

from common import parareal

APARTMENT = ("--tolerance", 1e-5, "--cost-step", 0.14)
RANKS = (16, 64, 256, 1024, 4096)
NOISES = {"quiet": (), "jitter 0.1": ("--jitter", 0.1), "jitter 0.3": ("--jitter", 0.3),
          "one rank at half speed": ("--slow-rank", "2=2"), "2% stalls of 60 s": ("--stall", "0.02,60")}
COLOURS = {"pipelined": "#cfe0f3", "eager": "#d3ecd0", "multilevel": "#fbdcb8"}


def scaling(platform: str) -> None:
    print("Simulated seconds (iterations; the model's error)")
    for ranks in RANKS[1:]:
        cells = []
        for method in (("--schedule", "pipelined"), ("--schedule", "pipelined", "--coarse", "ladder"), *(("--schedule", "multilevel", *more) for more in
                       ((), ("--relaxation", "fcf"), ("--accelerate",), ("--coarse", "ladder"), ("--coarse", "fitted"))), ("--auto",)):
            with tempfile.TemporaryDirectory() as folder:
                run, = parareal("sweep", *APARTMENT, "--platform", platform, "--ranks", ranks, *method, "--csv", f"{folder}/runs.csv")["runs"]
            cells.append(f"{method[-1]} {run['seconds']:.1f} ({run['iterations']}; {run['model_seconds'] / run['seconds'] - 1:+.2%})")
        print(f"  {ranks:4} ranks:", ", ".join(cells), flush=True)


def real(_: str) -> None:
    print("The errors of the model and the simulation against 16 real ranks with imposed costs, medians of 3")
    for more in ((), ("--slices", 64, "--levels", 4), ("--coarsening", 2, "--levels", 5, "--relaxation", "fcf")):
        case, = parareal("validate", "--nodes", 300, "--tolerance", 1e-5, "--ranks", 16, "--cost-fine", 0.5, "--cost-coarse", 0.025,
                         "--schedule", "multilevel", *more)["cases"]
        errors = [f"{name} {case[name + '_seconds'] / case['real_seconds'] - 1:+.1%}" for name in ("model", "simulated")]
        print(f"  real {case['real_seconds']:.2f} s,", ", ".join(errors), *more, flush=True)


def text(x: float, y: float, words: object, style: str = "") -> str:
    return f'<text x="{x:g}" y="{y:g}"{style}>{words}</text>'


def chart(platform: str) -> None:
    left, top, width, height = 170, 56, 126, 58
    parts = [text(left + width * len(RANKS) / 2, 18, "The fastest schedule, in simulated seconds, and the next", ' font-weight="bold"')]
    parts += [text(left + width * (column + 0.5), top - 10, f"{ranks:,} ranks") for column, ranks in enumerate(RANKS)]
    for row, (name, noise) in enumerate(NOISES.items()):
        y = top + row * height
        parts.append(text(left - 10, y + 32, name, ' text-anchor="end"'))
        for column, ranks in enumerate(RANKS):
            seeds = 3 if noise and "--slow-rank" not in noise and ranks <= 256 else 1
            with tempfile.TemporaryDirectory() as folder:
                groups = parareal("sweep", *APARTMENT, "--platform", platform, "--ranks", ranks, "--schedule", ",".join(COLOURS), *noise,
                                  "--seeds", seeds, "--csv", f"{folder}/runs.csv")["groups"]
            best, second, _ = sorted(groups, key=lambda group: group["seconds"])
            print(name, ranks, *(f"{group['schedule']} {group['seconds']:.1f}" for group in groups), flush=True)
            x = left + column * width
            parts += [f'<rect x="{x}" y="{y}" width="{width - 3}" height="{height - 3}" fill="{COLOURS[best["schedule"]]}"/>',
                      text(x + width / 2, y + 24, f"{best['schedule']} {best['seconds']:.0f}", ' font-weight="bold"'),
                      text(x + width / 2, y + 42, f"{second['schedule']} {second['seconds']:.0f}", ' font-size="11"')]
    size = f'width="{left + width * len(RANKS) + 10}" height="{top + height * len(NOISES) + 10}"'
    (Path(__file__).resolve().parent.parent / "docs/schedules.svg").write_text(
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="13" text-anchor="middle">\n'
        f'<rect {size} fill="white"/>\n' + "\n".join(parts) + "\n</svg>\n")


def main() -> None:
    parts = {"scaling": scaling, "real": real, "chart": chart}
    with tempfile.TemporaryDirectory() as folder:
        platform = f"{folder}/flat.xml"
        parareal("platform", "--hosts", RANKS[-1], "--cores", 1, "--bandwidth", "4GBps", "--latency", "1us", "--output", platform)
        for part in sys.argv[1:] or parts:
            parts[part](platform)


if __name__ == "__main__":
    main()
