"""`singdist verify`. The exact proofs themselves are tested in tests/symbolic."""

import json
import re
import subprocess
import sys
from dataclasses import replace
from functools import partial

import pytest
import sympy as sp
from click.testing import CliRunner
from support import ROOT

from singdist.cli import main, verify_numeric
from singdist.symbolic import proofs
from singdist.symbolic.proofs.claims import NotProved

NUMERICAL = {claim.name: claim for claim in verify_numeric.CLAIMS}
NAMES = [claim.name for claim in proofs.CLAIMS] + list(NUMERICAL)


def verify(*arguments):
    return CliRunner().invoke(main, ["verify", *arguments])


def listed(*names):
    return [entry["name"] for entry in json.loads(verify("--list", "--json", *names).stdout)]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ([], NAMES),
        (["Theorem 3"], ["Theorem 3"]),
        (["theorem", "3", "LEMMA_1", "appendix-c"], ["Theorem 3", "Lemma 1", "Appendix C"]),
        (["theorems"], [f"Theorem {n}" for n in range(1, 10)]),
        (["errata"], [name for name in NAMES if name.startswith("Erratum")]),
        (["counter-example", "table"], ["Counter-example table"]),
    ],
)
def test_names(names, expected):
    assert listed(*names) == expected


@pytest.mark.parametrize("names", [["Theorem 10"], ["theorem", "10"], [""], ["lemma1", "nothing"]])
def test_an_unknown_name_is_bad_input(names):
    result = verify(*names)
    assert (result.exit_code, result.stdout) == (2, "")
    assert "no check is named" in result.stderr
    assert "Theorem 9" in result.stderr


def test_a_line_for_each_check_and_a_summary():
    result = verify("lemmas", "erratum parallel legs")
    assert result.exit_code == 0
    first, _, numerical, summary = result.stdout.splitlines()
    assert re.fullmatch(r"ok   Lemma 1: .+ \[exact proof: .+; \d+\.\d\d s\]", first)
    assert "[numerical check: " in numerical
    assert summary.startswith("Passed: 2 exact proofs, 1 numerical check. Failed: none.")


def test_json():
    (entry,) = json.loads(verify("lemma-2", "--json").stdout)
    assert entry.keys() == {
        *("name", "statement", "kind", "method", "uses"),
        *("passed", "seconds", "error"),
    }
    assert (entry["name"], entry["kind"]) == ("Lemma 2", "exact proof")
    assert (entry["passed"], entry["error"]) == (True, None)


def test_a_false_lemma_fails_with_the_theorems_on_it_and_exits_one(monkeypatch):
    claims = [
        replace(c, check=partial(c.check, power=3)) if c.name == "Lemma 1" else c
        for c in proofs.CLAIMS
    ]
    monkeypatch.setattr(proofs, "CLAIMS", claims)
    text, as_json = verify("theorem-4"), verify("theorem-4", "--json")
    assert (text.exit_code, as_json.exit_code) == (1, 1)
    assert "FAIL Lemma 1" in text.stdout
    passed = {entry["name"]: entry["passed"] for entry in json.loads(as_json.stdout)}
    assert passed == {"Lemma 2": True, "Lemma 1": False, "Theorem 3": False, "Theorem 4": False}


def test_the_numerical_checks_pass_without_the_test_extra_s_algebra():
    script = "import sys; sys.modules['symengine'] = None; from singdist.cli import main; main()"
    command = [sys.executable, "-c", script, "verify", "--json", *NUMERICAL]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    entries = {entry["name"]: entry["kind"] for entry in json.loads(done.stdout)}
    assert entries == dict.fromkeys(NUMERICAL, "numerical check")


FALSIFIED = {
    "Erratum caption": {"right": "0.7504857"},
    "Counter-example table": {
        "table": {"rigid/bars": (0.5735791, verify_numeric.TABLE["plate/bars"][1])}
    },
    "Closed form values": {"factors": {"bars/bars": sp.Rational(4, 15)}},
    "Pose dependence": {"metrics": ["plate/bars"]},
}


@pytest.mark.parametrize("name", NUMERICAL)
def test_a_falsified_numerical_check_is_rejected(name):
    with pytest.raises(NotProved):
        NUMERICAL[name].check(**FALSIFIED[name])


def test_the_docs_map_every_check_and_no_other():
    pages = "".join(
        (ROOT / "docs" / f"{page}.md").read_text() for page in ("mathematics", "errata")
    )
    assert set(re.findall(r"\[`([A-Z][^`]+)`\]\(", pages)) == set(NAMES)
