"""The arguments of a call of `solve_ivp`, and the ways in which SciPy is run on a part of its time span."""

import dataclasses
import warnings
from collections.abc import Callable, Mapping
from typing import Any, Optional

import numpy as np

from ._state import Array


@dataclasses.dataclass(frozen=True)
class Method:
    """What the planning knows of one of SciPy's methods. The figures come from the problems of benchmarks/ivp_problems.py."""

    least_ranks: int  # On fewer ranks, the rounds of the fine solver take about as long as one sequential run.
    # An implicit method gains only if a Jacobian takes at most this many calls of `fun`, since every slice needs its own. It is 0 for an explicit one.
    most_jacobian_calls: int = 0
    tolerances_to_stop: float = 1  # A multistep method does not repeat its own results more closely than a few tolerances.


METHODS = {"RK23": Method(4), "RK45": Method(8), "DOP853": Method(12), "Radau": Method(4, 200), "BDF": Method(16, 64, 5), "LSODA": Method(24, 16, 5)}
ALWAYS_IMPLICIT = ("Radau", "BDF")
OPTIONS = ("first_step", "max_step", "min_step", "rtol", "atol", "jac", "jac_sparsity", "lband", "uband")
Solution = Any  # What SciPy's solve_ivp returns.


def integrate() -> Any:
    """Imports `scipy.integrate`, which the rest of the package does not need."""
    import scipy.integrate  # type: ignore[import]
    return scipy.integrate


class InitialValueProblem:
    """One call's arguments. It counts the calls of `fun`, in which a vectorized call counts once."""

    def __init__(self, fun: Callable[..., Any], t_span: Any, y0: Any, method: Any, t_eval: Any, dense_output: bool, events: Any, vectorized: bool,
                 args: Any, options: Mapping[str, Any]) -> None:
        self.t_span, self.y0, self.method, self.t_eval, self.dense_output, self.events = t_span, y0, method, t_eval, dense_output, events
        self.options = dict(options)
        self.name = method if isinstance(method, str) else getattr(method, "__name__", "")
        self.facts = METHODS.get(self.name, Method(8))
        self.calls = 0
        self._fun, self._common = fun, {"vectorized": vectorized, "args": args}

    @property
    def event_list(self) -> list[Any]:
        return [] if self.events is None else [self.events] if callable(self.events) else list(self.events)

    @property
    def atol(self) -> Array:
        return np.broadcast_to(np.asarray(self.options.get("atol", 1e-6), dtype=float), np.shape(self.y0))

    @property
    def rtol(self) -> float:
        """The relative tolerance, which SciPy keeps above the rounding error."""
        return max(float(np.min(self.options.get("rtol", 1e-3))), 100 * float(np.finfo(float).eps))

    @property
    def accuracy(self) -> float:
        """The relative accuracy that both tolerances ask for, as far as the initial state shows the solution's size."""
        size = float(np.abs(self.y0).max()) or 1.0
        return max(self.rtol, float(self.atol.min()) / size)

    @property
    def is_implicit(self) -> bool:
        return self.facts.most_jacobian_calls > 0

    @property
    def jacobian_calls(self) -> int:
        """About how many calls of `fun` an implicit method needs for one Jacobian."""
        known = self.is_implicit and any(value is not None for value in self._jacobian().values())
        return 1 if known or self._common["vectorized"] else int(np.size(self.y0))

    def rate(self, t: float, y: Array) -> Array:
        """Calls `fun` on one state."""
        self.calls += 1
        rate = self._fun(t, y[:, None] if self._common["vectorized"] else y, *(self._common["args"] or ()))
        return np.array(np.broadcast_to(np.ravel(rate), y.shape), dtype=y.dtype)

    def value_of(self, event: Callable[..., float], t: float, y: Array) -> float:
        return float(event(t, y, *(self._common["args"] or ())))

    def solved_whole(self) -> Solution:
        """Calls SciPy exactly as the user would have."""
        return self._solved(self.t_span, self.y0, method=self.method, t_eval=self.t_eval, dense_output=self.dense_output, events=self.events, **self.options)

    def solved_finely(self, start: float, end: float, y: Array, t_eval: Optional[Array], dense: bool, stiff: bool) -> Solution:
        """Calls SciPy with the user's method and options on a part of the span. `dense` asks for dense output even if the user has not."""
        method, options = self.method, {name: value for name, value in self.options.items() if name != "first_step"}
        if stiff and self.name == "LSODA":  # It starts with its explicit formulas, and on a smooth solution may never notice the stiffness.
            method, options = "BDF", {name: options[name] for name in ("rtol", "atol", "max_step") if name in options} | self._jacobian()
        if self.options.get("first_step") is not None and start == self.t_span[0]:
            options["first_step"] = min(self.options["first_step"], abs(end - start))
        with warnings.catch_warnings():  # In its first step, BDF subtracts numbers that it has neither set nor needs.
            warnings.filterwarnings("ignore", "(invalid value|overflow) encountered in subtract", module=".*bdf")
            return self._solved((start, end), y, method=method, t_eval=t_eval, dense_output=dense or self.dense_output, events=self.events, **options)

    def solved_loosely(self, start: float, end: float, y: Array, method: Any, tolerance: float, **more: Any) -> Solution:
        """Calls SciPy with a looser tolerance, and with those of the user's options that the method can use."""
        looser = tolerance / self.accuracy
        size = float(np.abs(self.y0).max())
        # A component far below the largest may drive the whole system, so the absolute tolerance is loosened with care.
        most = 1e-2 * tolerance * size if size > 0 else self.atol * looser ** 0.5
        # The user's max_step may be what catches a short terminal event, past which the sweep must not run on.
        max_step = self.options.get("max_step", np.inf) * (1 if more.get("events") else 8)
        options = {"rtol": tolerance, "atol": np.maximum(self.atol, np.minimum(self.atol * looser, most)), "max_step": max_step}
        if method in ALWAYS_IMPLICIT and self.is_implicit:
            options |= self._jacobian()
        with warnings.catch_warnings():  # A loose solution may stray where the true one never goes.
            warnings.simplefilter("ignore")
            return self._solved((start, end), y, method=method, **options, **more)

    def _jacobian(self) -> dict[str, Any]:
        """What the user has said of the Jacobian, in the form that Radau and BDF take."""
        lower, upper = self.options.get("lband"), self.options.get("uband")
        if self.name != "LSODA" or (lower is None and upper is None):
            return {name: self.options[name] for name in ("jac", "jac_sparsity") if name in self.options}
        import scipy.sparse  # type: ignore[import]
        offsets = range(-(lower or 0), (upper or 0) + 1)
        return {"jac_sparsity": scipy.sparse.diags([1.0] * len(offsets), offsets, shape=(np.size(self.y0),) * 2)}

    def _solved(self, t_span: Any, y: Any, **options: Any) -> Solution:
        def counted(*arguments: Any) -> Any:
            self.calls += 1
            return self._fun(*arguments)

        return integrate().solve_ivp(counted, t_span, y, **self._common, **options)
