"""How claims are run and reported."""

from singdist.symbolic.proofs.claims import Claim, require, run, settle


def claim(name, holds=True, uses=()):
    return Claim(name, "it is so", "looking", lambda: require(holds, "it is so"), uses)


def test_a_line_gives_the_name_the_claim_the_kind_the_method_and_the_time():
    line = str(settle(claim("Theorem 3")))
    assert line.startswith("ok   Theorem 3: it is so [exact proof: looking; ")
    assert line.endswith(" s]")


def test_a_failure_names_its_step():
    outcome = settle(claim("A", holds=False))
    assert not outcome.passed
    assert str(outcome).startswith("FAIL A")
    assert "could not show that it is so" in str(outcome)


def test_a_check_that_breaks_fails():
    outcome = settle(Claim("A", "", "", lambda: 1 / 0))
    assert not outcome.passed
    assert "ZeroDivisionError" in outcome.error


def test_what_a_claim_rests_on_runs_first_and_once():
    known = [claim("A"), claim("B", uses=("A",)), claim("C", uses=("B", "A")), claim("D")]
    assert [outcome.claim.name for outcome in run([known[2], known[0]], known)] == ["A", "B", "C"]


def test_a_claim_falls_with_what_it_rests_on():
    known = [claim("A", holds=False), claim("B", uses=("A",)), claim("C", uses=("B",)), claim("D")]
    errors = [outcome.error for outcome in run(known, known)]
    assert errors[1:] == ["it rests on A", "it rests on B", None]
