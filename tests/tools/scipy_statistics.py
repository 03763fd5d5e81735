"""Holds a report's statistics against SciPy's. Usage: scipy_statistics.py RESULTS REPORT PATTERN"""

import json
import sys
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

SHIFT, LIMIT, PAR, BASELINE = 0.5, 10, 10, "bnb-range"
PROVER = {"nsswd": "bnb", "range": "bnb-range", "makespan": "bnb-makespan"}

rows = [json.loads(line) for line in Path(sys.argv[1]).read_text().splitlines()]
rows = sorted((row for row in rows if fnmatch(row["instance"], sys.argv[3])), key=lambda row: row["instance"])
study = json.loads(Path(sys.argv[2]).read_text())["study"]


def column(method: str, name: str, kind: Any = float) -> Any:
    return np.array([row[name] for row in rows if row["method"] == method], dtype=kind)


def proved(method: str) -> Any:
    return column(method, "status", str) == "optimal"


def logarithms(method: str) -> Any:
    return np.log1p(np.where(proved(method), column(method, "seconds"), LIMIT) / SHIFT)


def shifted_mean(values: Any, axis: int = -1) -> Any:
    return stats.gmean(np.exp(values), axis=axis) * SHIFT - SHIFT


def agree(ours: Any, theirs: Any, within: float = 1e-9) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=within, atol=1e-300)


def agree_on_interval(ours: Any, samples: Any, figure: Any) -> None:
    """Other random samples give other ends, within a small share of the width."""
    low, high = stats.bootstrap(samples, figure, paired=True, method="percentile", rng=1).confidence_interval
    np.testing.assert_allclose(ours, [low, high], atol=0.1 * (high - low) + 1e-12)


def wilcoxon(differences: Any) -> Any:
    """The p, and how close ours must be. With ties, SciPy can only sample the signs of many differences."""
    differences = differences[differences != 0]
    if len(differences) < 2:
        return 1, 0
    if len(differences) > 50:
        return stats.wilcoxon(differences, method="asymptotic").pvalue, 1e-12
    if len(set(abs(differences))) == len(differences):
        return stats.wilcoxon(differences, method="exact").pvalue, 1e-12
    ranks = stats.rankdata(abs(differences)) * np.sign(differences)
    test = stats.permutation_test([ranks], np.sum, permutation_type="samples", n_resamples=50_000, rng=1)
    return test.pvalue, 1e-12 if len(differences) <= 15 else 0.02


def agree_on_tests(tests: list[Any], expected: list[Any]) -> None:
    assert tests
    for test, (p, within) in zip(tests, expected, strict=True):
        np.testing.assert_allclose(test["p"], p, atol=within)
    tests = sorted(tests, key=lambda test: test["p"])
    holm = np.maximum.accumulate([test["p"] * (len(tests) - rank) for rank, test in enumerate(tests)])
    agree([test["holm_p"] for test in tests], np.minimum(holm, 1))


def check_times() -> None:
    for row in study["times"]:
        method = row["method"]
        assert row["proved"] == proved(method).sum()
        agree(row["shifted_geometric_mean"], shifted_mean(logarithms(method)))
        agree(row["par"], np.where(proved(method), column(method, "seconds"), PAR * LIMIT).mean())
        agree_on_interval(row["interval"], [logarithms(method)], shifted_mean)
    races = {row["method"]: row["against_baseline"] for row in study["times"] if row["method"] != BASELINE}
    for method, race in races.items():
        own, base = logarithms(method), logarithms(BASELINE)
        agree(race["ratio"], shifted_mean(own) / shifted_mean(base))
        agree_on_interval(
            race["ratio_interval"],
            [own, base],
            lambda a, b, axis: shifted_mean(a, axis) / shifted_mean(b, axis),
        )
        wins = proved(method) & (np.exp(own - base) <= 0.9)
        losses = ~proved(method) | (np.exp(base - own) <= 0.9)
        assert [race["wins"], race["ties"], race["losses"]] == [
            wins.sum(),
            (~wins & ~losses).sum(),
            losses.sum(),
        ]
        assert [race["only_method"], race["only_baseline"]] == [0, (~proved(method)).sum()]
    signed = [wilcoxon(logarithms(method) - logarithms(BASELINE)) for method in races]
    agree_on_tests([race["wilcoxon"] for race in races.values()], signed)
    lost = [race["only_baseline"] for race in races.values()]
    exact = [(stats.binomtest(0, count).pvalue if count else 1, 1e-12) for count in lost]
    agree_on_tests([race["mcnemar"] for race in races.values()], exact)


def check_gaps() -> None:
    assert [row["reference"] for row in study["gaps"]] == ["miq1", "miq1", BASELINE, BASELINE, "bnb-makespan"]
    for row in study["gaps"]:
        gaps = column(row["method"], "relative_gap")
        assert [row["reached"], row["without_gap"]] == [(gaps == 0).sum(), np.isnan(gaps).sum()]
        agree([row["avg_relative_gap"], row["max_relative_gap"]], [np.nanmean(gaps), np.nanmax(gaps)])
        if len(gaps) > 100:
            agree_on_interval(row["interval"], [gaps], np.nanmean)
    duels = [row for row in study["gaps"] if row["against_reference"]]
    signed = [wilcoxon(column(row["method"], "gap") - column(row["reference"], "gap")) for row in duels]
    agree_on_tests([row["against_reference"]["wilcoxon"] for row in duels], signed)


def check_questions() -> None:
    mean = column("bnb", "total_time") / 3
    optima = {criterion: column(method, "objective") for criterion, method in PROVER.items()}
    shares = {
        "nsswd": optima["nsswd"],
        "range": optima["range"] / mean,
        "makespan": optima["makespan"] / mean - 1,
    }
    assert len(study["correlations"]) == 3
    for row in study["correlations"]:
        x, y = (shares[criterion] for criterion in row["criteria"])
        agree([row["pearson"], row["spearman"]], [stats.pearsonr(x, y)[0], stats.spearmanr(x, y)[0]], 1e-6)
    (crossing,) = (
        it for it in study["crossings"] if (it["optimal_for"], it["judged_by"]) == ("makespan", "range")
    )
    assert crossing["all_optimal"] == (column("bnb-makespan", "range") == optima["range"]).sum()
    for own, other in [("milp", "miq1"), ("miq1", "milp")]:
        (model,) = (it for it in study["models"][0]["models"] if it["method"] == own)
        assert model["fastest"] == (proved(own) & (logarithms(own) < logarithms(other))).sum()


check_times()
check_gaps()
check_questions()
