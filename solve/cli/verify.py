"""`singdist verify`: re-proves the paper's statements."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING

import click

from singdist.cli.terminal import print_json
from singdist.errors import InputError

if TYPE_CHECKING:
    from singdist.symbolic.proofs.claims import Claim

_PLURALS = {"theorems": "theorem", "lemmas": "lemma", "errata": "erratum"}


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


def _select(names: Sequence[str], claims: Sequence["Claim"]) -> list["Claim"]:
    """The claims that the names ask for. A name may span arguments, as in `verify Theorem 3`."""
    known: dict[str, list[Claim]] = {}
    for claim in claims:
        for key in {_key(claim.name), _key(claim.name.split()[0])}:
            known.setdefault(key, []).append(claim)
    known |= {plural: known[word] for plural, word in _PLURALS.items() if word in known}

    chosen, rest = [], list(names)
    while rest:
        keys = (_key("".join(rest[:count])) for count in range(1, len(rest) + 1))
        matches = [(count, key) for count, key in enumerate(keys, 1) if key in known]
        if not matches:
            listed = ", ".join(claim.name for claim in claims)
            raise InputError(f"no check is named {' '.join(names)!r}; the names are: {listed}")
        count, key = matches[-1]
        chosen += known[key]
        del rest[:count]
    return chosen


@click.command("verify")
@click.argument("names", nargs=-1, metavar="[NAME]...")
@click.option("--list", "list_only", is_flag=True, help="Name the checks without running them.")
@click.option("--json", "as_json", is_flag=True, help="Print a JSON list, one object a check.")
def command(names: tuple[str, ...], list_only: bool, as_json: bool) -> None:
    """Re-prove the paper's lemmas and theorems, and confirm its errata.

    Each line says whether it is an exact proof or a numerical check. A NAME runs that check and
    those it rests on; a first word, such as "theorems" or "errata", runs all that begin with it.
    Exit status 1 means that a check failed.

    \b
    Examples:
      singdist verify
      singdist verify theorem-3 "Appendix C" --json
    """
    from singdist.cli.verify_numeric import CLAIMS as NUMERICAL_CLAIMS
    from singdist.symbolic.proofs import CLAIMS
    from singdist.symbolic.proofs.claims import run

    claims = (*CLAIMS, *NUMERICAL_CLAIMS)
    chosen = _select(names, claims) if names else claims

    def describe(claim: "Claim") -> dict[str, object]:
        fields = ("name", "statement", "kind", "method", "uses")
        return {field: getattr(claim, field) for field in fields}

    if list_only:
        if as_json:
            print_json([describe(claim) for claim in chosen])
        else:
            click.echo("\n".join(f"{c.name}: {c.statement} [{c.kind}]" for c in chosen))
        return

    outcomes = []
    for outcome in run(chosen, claims):
        outcomes.append(outcome)
        if not as_json:
            click.echo(outcome)
    failed = sum(not outcome.passed for outcome in outcomes)
    if as_json:
        print_json(
            [
                describe(o.claim) | {"passed": o.passed, "seconds": o.seconds, "error": o.error}
                for o in outcomes
            ]
        )
    else:
        kinds = Counter(outcome.claim.kind for outcome in outcomes if outcome.passed)
        passed = ", ".join(f"{n} {kind}{'s' * (n > 1)}" for kind, n in kinds.items()) or "none"
        seconds = sum(outcome.seconds for outcome in outcomes)
        click.echo(f"Passed: {passed}. Failed: {failed or 'none'}. {seconds:.1f} s.")
    if failed:
        click.get_current_context().exit(1)
