"""`parareal.solve_ivp`, which takes the place of SciPy's function of that name. docs/reference/solve-ivp.md is its manual."""

import time
import warnings
from collections.abc import Callable, Mapping
from typing import Any, Optional, Union

import numpy as np

from ._errors import InputError, PararealWarning
from ._ivp_join import as_numbers, from_numbers, joined
from ._ivp_problem import METHODS, OPTIONS, InitialValueProblem, Solution
from ._ivp_slices import SliceSolver
from ._ivp_sweep import LOOSE, STIFF, Plan, plan_from, sweep
from ._mpi import Communicator, rank_and_count, ranks_of, shared
from ._problem import Adaptive
from ._record import begin_with
from ._result import Result, warn_of
from ._simulate import simulate as simulate_run
from ._solve import solve

# A run must ask for this relative accuracy, or a looser solution is not much cheaper.
LEAST_ACCURACY = 3e-7
# Beyond this many real numbers, the dense algebra for a slice's tangent would take too long.
MOST_LINEARISED = 200


class Ranks:
    """The real or simulated ranks of a call, with the clock on which its work is charged."""

    def __init__(self, problem: InitialValueProblem, comm: Optional[Communicator], simulate: Optional[Mapping[str, Any]], progress: Optional[bool]) -> None:
        if not isinstance(simulate, (Mapping, type(None))):
            raise InputError(f'simulate must be a dict such as {{"ranks": 64, "cost_call": 0.01}}, not {simulate!r}')
        self._problem, self._comm, self._progress = problem, comm, progress
        self.simulated = simulate is not None
        self._settings = dict(simulate or {})
        self._cost_call = self._settings.pop("cost_call", None)
        if not self.simulated:
            with ranks_of(comm) as handle:
                self.rank, self.count = rank_and_count(handle)
            return
        self.rank, self.count = 0, self._settings.get("ranks", 0)
        if not isinstance(self.count, (int, np.integer)) or self.count < 1 or comm is not None:
            raise InputError('simulate needs a whole number of "ranks" from 1, and no comm')
        if self._cost_call is not None and not (isinstance(self._cost_call, (int, float, np.number)) and self._cost_call > 0):
            raise InputError(f"cost_call must be the positive seconds of one call of fun, not {self._cost_call!r}")
        for name in self._settings.keys() - {"ranks", "platform", "schedule", "payload", "jitter", "slow_rank", "stall", "seed"}:
            raise InputError(f"simulate cannot honour {name!r}; it takes ranks, cost_call, platform, schedule, payload, jitter, slow_rank, stall and seed")

    def now(self) -> float:
        return float(self._problem.calls * self._cost_call) if self._cost_call else time.perf_counter()

    def share(self, value: Any) -> Any:
        """Returns the value of rank 0."""
        if self.simulated or self.count == 1:
            return value
        with ranks_of(self._comm) as handle:
            return from_numbers(shared(handle, as_numbers(value)))

    def run(self, *job: Any, **options: Any) -> Result:
        """Runs the library, and drops its warnings, whose advice is about options that a caller of `solve_ivp` does not have."""
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", PararealWarning)
            own: dict[str, Any] = {"cost_step": self._cost_call, **self._settings} if self.simulated else {"comm": self._comm, "progress": self._progress}
            result = simulate_run(*job, **own | options) if self.simulated else solve(*job, **own | options)
        result.warnings.clear()
        return result


def obstacle(problem: InitialValueProblem, ranks: int, slices: Optional[int]) -> Optional[str]:
    """Returns why SciPy should solve the whole problem itself, if that is clear before any work. SciPy then also names any unfit argument."""
    start, end = map(float, problem.t_span)
    t_eval = np.array([start]) if problem.t_eval is None else np.asarray(problem.t_eval)
    if ranks == 1:
        return "there is only one rank"
    if slices is None and ranks < problem.facts.least_ranks:
        return f"Parareal does not pay with {problem.name} on fewer than {problem.facts.least_ranks} ranks"
    if np.ndim(problem.y0) != 1 or not 0 < abs(end - start) < np.inf or (isinstance(problem.method, str) and problem.name not in METHODS):
        return "the time span is empty or endless, or an argument is unfit"
    if t_eval.ndim != 1 or (np.diff(t_eval) * (end - start) <= 0).any() or ((t_eval - start) * (t_eval - end) > 0).any():
        return "t_eval is out of order or out of range"
    if any(getattr(event, "terminal", False) > 1 for event in problem.event_list):
        return "an event that ends the run only when it repeats cannot be followed slice by slice"
    if problem.accuracy > LEAST_ACCURACY:
        return f"rtol and atol ask for an accuracy of only {problem.accuracy:.1g}, so no looser solution would be much cheaper"
    if slices is None and problem.is_implicit and problem.jacobian_calls > problem.facts.most_jacobian_calls:
        return "every slice would have to find a large Jacobian by differences; give jac or jac_sparsity"
    return None


def plan_for(problem: InitialValueProblem, ranks: int, slices: Optional[int]) -> Union[Plan, str]:
    """Returns the plan for a parallel run, or else the reason for leaving the problem to SciPy."""
    try:
        if reason := obstacle(problem, ranks, slices):
            return reason
        legs = sweep(problem)
        if legs[-1].message == STIFF:
            return "the problem is stiff, and a sweep with a loose tolerance would not be much cheaper; try Radau with jac or jac_sparsity"
        if not legs[-1].success:
            return f"a sweep with a loose tolerance failed: {legs[-1].message}"
        plan = plan_from(problem, legs, slices or ranks)
    except Exception as error:  # If the fault is the user's, SciPy meets it too, and raises it on every rank.
        return f"a sweep with a loose tolerance raised {error!r}"
    return plan if np.unique(plan.times).size == plan.times.size else "the run is too short to be cut into slices"


def in_parallel(problem: InitialValueProblem, plan: Plan, ranks: Ranks) -> Solution:
    # A tangent takes calls of `fun` for each unknown, but on all ranks at once. Loose solves must run one after another.
    unknowns = plan.states[0].nbytes // 8
    linearises = unknowns <= MOST_LINEARISED and (unknowns <= 2 * ranks.count or (any(plan.is_stiff) and problem.jacobian_calls > 1))
    solver = SliceSolver(problem, plan, linearises)
    slack = problem.facts.tolerances_to_stop
    result = ranks.run(solver.initial, solver.times, Adaptive(solver.advance, problem.accuracy, LOOSE),
                       solver.advance if linearises else None, keep_times=True, window=solver.times.size - 1,
                       tolerance=np.append(slack * problem.atol, 0.25), relative_tolerance=slack * problem.rtol, levels=2)
    result.record["times"] = plan.times.tolist()
    if result.iterations > max(12, ranks.count / 2):
        result.warnings.append(f"Parareal took {result.iterations} iterations, as it does on chaotic problems, so SciPy alone may be faster")
    return with_record(joined(problem, result.y), result)


def with_record(solution: Solution, run: Result) -> Solution:
    solution.parareal = Result(solution.y[:, -1] if len(solution.t) else np.empty(0), run.record, run.rank)
    return solution


def by_scipy_alone(problem: InitialValueProblem, reason: str, ranks: Ranks) -> Solution:
    begin = ranks.now()
    solution = problem.solved_whole()
    seconds = ranks.now() - begin
    # A sequential run with nothing to do gives the record its form.
    result = ranks.run(0, np.arange(ranks.count + 1), lambda u, t0, t1: u, lambda u, t0, t1: u, schedule="sequential", cost_step=None)
    result.record |= {"seconds": 0, "sequential": {"seconds": seconds, "basis": "measured"}, "notes": [f"SciPy solved the whole problem, since {reason}"]}
    begin_with(result.record, seconds, "fine")
    return with_record(solution, result)


def solve_ivp(fun: Callable[..., Any], t_span: Any, y0: Any, method: Any = "RK45", t_eval: Any = None, dense_output: bool = False, events: Any = None,
              vectorized: bool = False, args: Any = None, *, comm: Optional[Communicator] = None, slices: Optional[int] = None,
              simulate: Optional[Mapping[str, Any]] = None, progress: Optional[bool] = None, **options: Any) -> Solution:
    """Solves an initial value problem as `scipy.integrate.solve_ivp` does, with the same arguments and result, on all ranks that were started.

    Every rank makes the same call, and gets the whole result. Its `parareal` is the record of the run, whose `notes` say what was chosen.
    Where Parareal cannot pay, SciPy solves the whole problem, unless you ask for a number of `slices`.
    With `simulate={"ranks": 64, "cost_call": seconds}`, the run is simulated, and each call of `fun` is charged that time.
    """
    problem = InitialValueProblem(fun, t_span, y0, method, t_eval, dense_output, events, vectorized, args, options)
    for name in options.keys() - OPTIONS if problem.name in METHODS else ():
        raise InputError(f"solve_ivp cannot honour the argument {name!r}; beside SciPy's own, it takes comm, slices, simulate and progress")
    ranks = Ranks(problem, comm, simulate, progress)
    if slices is not None and not (isinstance(slices, (int, np.integer)) and ranks.count <= slices <= 10**6):
        raise InputError(f"slices must be a whole number from the {ranks.count} ranks to 10**6, not {slices!r}")
    begin = ranks.now()
    plan = plan_for(problem, ranks.count, slices) if ranks.rank == 0 else ""
    plan, sweep_seconds = ranks.share((plan, ranks.now() - begin))
    solution = by_scipy_alone(problem, plan, ranks) if isinstance(plan, str) else in_parallel(problem, plan, ranks)
    record = solution.parareal.record
    begin_with(record, sweep_seconds, "search")
    if ranks.simulated and not isinstance(plan, str):
        begin = ranks.now()
        problem.solved_whole()
        record["sequential"] = {"seconds": ranks.now() - begin, "basis": "measured"}
    warn_of(solution.parareal)
    return solution
