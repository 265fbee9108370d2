"""Says whether Parareal will pay for a solver, from a few of its solves."""

import contextlib
import numbers
from collections.abc import Mapping, Sequence
from typing import Any, Optional, Union

from numpy.typing import ArrayLike

from ._command import warn_of_all
from ._document import Document, PathLike
from ._errors import InputError
from ._installation import NUMBERS
from ._mpi import Communicator, handle_of, ranks_of
from ._problem import Norm, Option, Problem, Propagator, boundaries
from ._progress import ProgressLine, errors_reach_a_terminal
from ._record import host, ladder_of, log_in, stored_options
from ._replay import Ranks, replay
from ._solve import Solver, solver_for
from ._state import State


class Assessment(Document):
    """What `assess` has found. Printing it shows the answer in plain words.

    `verdict` is "pays", "unclear" or "does not pay". `speedup` and `iterations` each have a `_range`, and are for one slice on each rank
    and a network that costs nothing. `work` is the work that was done, in fine solves. docs/reference/assessments.md lists all fields.
    """

    def predict(self, ranks: Ranks = None, platform: Union[None, PathLike, Sequence[PathLike]] = None, **options: Any) -> Any:
        """Simulates the job on a cluster, with no call of the solver. A list of ranks gives a table and advice. It is `replay` of this assessment."""
        return replay(self, ranks, platform, **options)


def assessment_in(solver: Solver, options: Mapping[str, Option]) -> Assessment:
    """Reads the results of `parareal_assess` into the JSON of `parareal assess`."""
    number, listed = solver.number, solver.numbers
    estimates = {key: value for name in ("speedup", "iterations")
                 for key, value in ((name, number(name)), (f"{name}_range", [number(f"{name}.low"), number(f"{name}.high")]))}
    counts = {name: int(number(name)) for name in ("slices", "unknowns", "ranks")}
    verdict, text, notes = solver.text("get_text", b"verdict"), solver.text("get_text", b"assessment"), solver.texts("note")
    costs: dict[str, object] = {name: number(f"cost.{name}") for name in ("fine", "middle", "coarse")}
    record = {"format": 1, "kind": "assessment", "verdict": verdict, "pays": verdict == "pays", "text": text, **estimates,
              "cost": costs | {"imposed": bool(number("cost.imposed"))},
              **counts, **{name: number(name) for name in ("tolerance", "budget", "work", "seconds")},
              **({"ladder": ladder_of(number, listed)} if number("ladder.fine_steps") or number("ladder.fine_tolerance") else {}),
              "notes": notes, "warnings": solver.texts("warning"),
              "options": {"problem": "program", "program": "Python", "slices": counts["slices"], **stored_options(options)},
              "host": host(), "log": log_in(listed("log"))}
    work = f"The assessment did the work of {number('work'):.3g} fine solves, in {number('seconds'):.3g} s."
    return Assessment(record, "\n".join([text, work, *(f"Note: {note}." for note in notes)]), int(number("rank")))


def assess(initial: State, times: ArrayLike, fine: Propagator, coarse: Optional[Propagator] = None, comm: Optional[Communicator] = None, *,
           budget: float = 16, norm: Optional[Norm] = None, space: Optional[Communicator] = None, progress: Optional[bool] = None,
           **options: Option) -> Assessment:
    """Says whether `solve` would pay with these arguments, from at most as much work as `budget` fine solves of one slice.

    It measures the costs, unless `cost_step`, or `cost_fine` and `cost_coarse`, give them. Give it the tolerance that you would give `solve`.
    All ranks of `comm` make the same call, share the work, and get the result. A budget that is too small raises `InputError`.
    """
    if not isinstance(budget, numbers.Real):
        raise InputError(f"the budget is a number of fine solves, not {budget!r}")
    if isinstance(coarse, numbers.Real):
        raise InputError(f"the fourth argument is the coarse solver; give a budget by name, as in budget={coarse}")
    if options.keys() & {"ranks", "platform"}:
        raise InputError("an assessment holds for any cluster; give ranks and platform to its predict")
    problem = Problem(initial, fine, coarse, norm=norm)
    problem.take_tolerances(options)
    slice_ends = boundaries(times)
    line = ProgressLine(slice_ends.size - 1, delay=0 if progress else 1)
    state = problem.initial
    with ranks_of(comm) as ranks, solver_for(problem) as solver, contextlib.ExitStack() as at_end:
        solver.set(options)
        if space is not None:
            solver.call("set_space_f", handle_of(space))
        if errors_reach_a_terminal() if progress is None else progress:
            solver.show_work(line)
            at_end.callback(line.clear)
        status = solver.call("assess_f", ranks, state.ctypes.data_as(NUMBERS), state.size, slice_ends.ctypes.data_as(NUMBERS),
                             slice_ends.size - 1, solver.fine, solver.coarse, None, float(budget))
        if status != 0 or problem.interrupted():
            raise problem.failure(status, solver.text("message"))
        assessment = assessment_in(solver, options)
    if assessment.rank == 0:
        warn_of_all(assessment.record)
    return assessment
