"""A real run's record, in the format that the command writes and reads."""

import math
import os
import platform
from collections.abc import Callable, Iterator, Mapping
from typing import Any, Optional

from ._problem import Option, is_yes, option_texts
from ._state import Numbers

ACTIVITIES = ("fine", "abandoned", "coarse", "waiting", "stalled", "checkpoint", "message", "middle", "search")
COUNTS = ("fine_solves", "coarse_solves", "messages_sent", "messages_received")


def timelines_in(numbers: list[float]) -> Iterator[dict[str, Any]]:
    rank = at = 0
    while at < len(numbers):
        finished, *counts, totals, events = numbers[at:at + 7]
        begin = at + 7 + int(totals)
        end = begin + 4 * int(events)
        yield {"rank": rank, "finished": finished, **dict(zip(COUNTS, map(int, counts))), "totals": dict(zip(ACTIVITIES, numbers[at + 7:begin])),
               "events": [[ACTIVITIES[int(numbers[i])], numbers[i + 1], numbers[i + 2], *([int(numbers[i + 3])] if numbers[i + 3] else [])]
                          for i in range(begin, end, 4)]}
        rank, at = rank + 1, end


def log_in(numbers: list[float]) -> dict[str, Any]:
    """Reads the list "log" of the C API, in which each inner list follows its length. JSON has null for infinity."""
    take = iter(numbers or [0, 0, 0, 0]).__next__

    def finite() -> Optional[float]:
        value = take()
        return value if math.isfinite(value) else None

    def each(read: Callable[[], Any]) -> list[Any]:
        return [read() for _ in range(int(take()))]

    def window() -> dict[str, Any]:
        return {"slices": int(take()), "lost_seconds": take(), "passes": each(lambda: {"carried": bool(take()), "error": finite()})}

    def stage() -> dict[str, Any]:
        return {"pass": int(take()), "fine_solves": int(take()), "opening": take(), "updates": each(finite)}

    def one_slice() -> dict[str, Any]:
        return {"fine_seconds": each(take), "middle_seconds": each(take),
                **{name: finite() or 0.0 for name in ("first_coarse_seconds", "coarse_seconds", "gain", "tolerance", "slack")}, "stages": each(stage)}

    return {"setup_seconds": take(), "polls": bool(take()), "windows": each(window), "slices": each(one_slice)}


def host() -> dict[str, Any]:
    return {"name": platform.node(), "processor": platform.machine(), "cores": os.cpu_count() or 1, "simd": "NumPy's"}


def number_in(text: str) -> float:
    value = float(text.lower().replace("d", "e").replace(" ", ""))
    return int(value) if value.is_integer() and abs(value) <= 2**53 else value


def stored_options(options: Mapping[str, Option]) -> dict[str, Any]:
    """Those that were given, which the library has accepted. A reader takes the defaults for the others."""
    stored: dict[str, Any] = {"tolerance_given": options.get("tolerance") is not None}
    for name, text in option_texts(options):
        name = name.lower()
        if name == "slow_rank":
            rank, factor = text.split("=")
            stored.setdefault(name, []).append([number_in(rank), number_in(factor)])
        elif name == "stall":
            stored["stall_probability"], stored["stall_seconds"] = map(number_in, text.split(","))
        elif name in ("accelerate", "resume", "overwrite", "stop_on_signals", "keep_times"):
            stored[name] = is_yes(text)
        elif name in ("checkpoint", "identity", "schedule", "relaxation"):
            stored[name] = text if name in ("checkpoint", "identity") else text.lower()
        else:
            stored[name] = number_in(text)
    return stored


def ladder_of(number: Callable[[str], float], listed: Callable[[str], list[float]]) -> dict[str, Any]:
    counts = ("fine_steps", "coarse_steps", "order", "middle_rounds", "window", "sequential_slices")
    tolerances = ("fine_tolerance", "middle_tolerance", "coarse_tolerance") if number("ladder.fine_tolerance") else ()
    return {**{name: int(number(f"ladder.{name}")) for name in counts},
            **{name: number(f"ladder.{name}") for name in ("fine_error", "mean_fine_rounds", "mean_middle_rounds")},
            "middle_steps": list(map(int, listed("ladder.middle_steps"))), "middle_weights": listed("ladder.middle_weights"),
            **{name: number(f"ladder.{name}") for name in tolerances}}


def record_of(number: Callable[[str], float], listed: Callable[[str], list[float]], text: Callable[[str], str],
              warnings: list[str], notes: list[str], options: Mapping[str, Option], end: Numbers) -> dict[str, Any]:
    given = stored_options(options)
    schedule = text("schedule")
    cost = {name: given.get(f"cost_{name}") or number(f"cost.{name}") for name in ("fine", "coarse")}
    sizes = {name: int(number(name)) for name in ("ranks", "slices")}
    estimate = number("error_estimate")
    return {"format": 1, "backend": "mpi", "schedule": schedule, **sizes, "unknowns": end.size,
            **{name: bool(number(name)) for name in ("converged", "stopped", "resumed")},
            **{name: int(number(name)) for name in ("iterations", "fine_solves")},
            "updates": [update if math.isfinite(update) else None for update in listed("updates")],
            "seconds": number("seconds"), "setup_seconds": 0.0, "cost": {**cost, "imposed": bool(given.get("cost_fine") or given.get("cost_step"))},
            "sequential": {"seconds": sizes["slices"] * cost["fine"], "basis": "estimated"},
            **({"detection_seconds": number("detection_seconds")} if schedule == "async" else {}),
            **({} if number("stopped") else {"final": {"min": float(end.min()), "max": float(end.max()), "mean": float(end.mean())}}),
            "warnings": warnings, "options": {"problem": "program", "program": "Python", **sizes, **given, "schedule": schedule},
            "versions": {"parareal": text("version"), "python": platform.python_version()},
            "host": host(), "timelines": list(timelines_in(listed("timelines"))), "batched": False, "tolerance": number("tolerance"),
            "solution": {name: number(f"solution.{name}") for name in ("size", "change", "min", "max")}, "restarts": 0, "losses": [], "notes": notes,
            "space_ranks": 1,
            **({name: int(number(name)) for name in ("levels", "cycles")} if number("levels") else {}),
            **({} if number("stopped") else {"error_estimate": estimate if math.isfinite(estimate) else None}),
            **({"ladder": ladder_of(number, listed)} if number("ladder.fine_steps") or number("ladder.fine_tolerance") else {}),
            **({"times": listed("times")} if number("ladder.fine_tolerance") else {}),
            **({"by_component": True} if number("by_component") else {}),
            **({"log": log_in(log)} if (log := listed("log")) else {})}


def begin_with(record: dict[str, Any], seconds: float, work: str) -> None:
    """Puts work that rank 0 has done before the run at the start of its record, as if all other ranks had waited for it."""
    record["seconds"] += seconds
    if "log" in record:
        record["log"]["setup_seconds"] += seconds
    for timeline in record["timelines"]:
        activity = "waiting" if timeline["rank"] > 0 else work
        timeline["finished"] += seconds
        timeline["totals"][activity] += seconds
        timeline["events"] = [[activity, 0, seconds], *([name, begin + seconds, end + seconds, *level] for name, begin, end, *level in timeline["events"])]
