"""A claim, the check that settles it, and what came of running that check."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

EXACT = "exact proof"
MODULAR = "count modulo a prime"
NUMERICAL = "numerical check"


class NotProved(Exception):
    """A step of a check does not hold. The message says which."""


def require(holds: object, step: str) -> None:
    """One step of a check. Unlike `assert`, it is still there under `python -O`."""
    if not holds:
        raise NotProved(f"could not show that {step}")


@dataclass(frozen=True)
class Claim:
    """`check` raises unless `statement` holds, given the claims named in `uses`.

    A check takes what it claims as keyword arguments, whose defaults are the true statement. The
    tests pass false ones.
    """

    name: str
    statement: str
    method: str
    check: Callable[[], None]
    uses: tuple[str, ...] = ()
    kind: str = EXACT


@dataclass(frozen=True)
class Outcome:
    """What came of one claim. `error` is None if it passed."""

    claim: Claim
    seconds: float
    error: str | None

    @property
    def passed(self) -> bool:
        return self.error is None

    def __str__(self) -> str:
        claim = self.claim
        line = (
            f"{'ok' if self.passed else 'FAIL':4} {claim.name}: {claim.statement} "
            f"[{claim.kind}: {claim.method}; {self.seconds:.2f} s]"
        )
        return line if self.passed else f"{line}\n     {self.error}"


def settle(claim: Claim) -> Outcome:
    """Run one check. One that breaks has shown nothing, so it fails too."""
    start, error = time.perf_counter(), None
    try:
        claim.check()
    except NotProved as failure:
        error = str(failure)
    except Exception as failure:
        error = f"the check broke with {type(failure).__name__}: {failure}"
    return Outcome(claim, time.perf_counter() - start, error)


def run(chosen: Sequence[Claim], known: Sequence[Claim]) -> Iterator[Outcome]:
    """Settle each chosen claim once, after the known ones that it uses. It fails if they do."""
    by_name = {claim.name: claim for claim in known}
    passed: dict[str, bool] = {}

    def visit(claim: Claim) -> Iterator[Outcome]:
        if claim.name in passed:
            return
        for name in claim.uses:
            yield from visit(by_name[name])
        failed = ", ".join(name for name in claim.uses if not passed[name])
        outcome = Outcome(claim, 0.0, f"it rests on {failed}") if failed else settle(claim)
        passed[claim.name] = outcome.passed
        yield outcome

    for claim in chosen:
        yield from visit(claim)
