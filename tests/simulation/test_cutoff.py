import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import integrate, stats

import robeda_nb as rb
from robeda_nb.simulation import cutoff
from tests.strategies import indicators

SMALL = {"shape": (4, 5), "samples": 13_000, "seed": 7, "cutoffs": [1, 1.4, 1.8]}
LATIN = pd.DataFrame([(i, j, (i + j) % 4) for i in range(4) for j in range(4)], columns=list("abc"))
GRID = pd.DataFrame([(i, j) for i in range(4) for j in range(5)], columns=list("ab"))


@pytest.mark.parametrize("winsorize", [None, 0.5])
@pytest.mark.parametrize(
    "layout", [GRID, GRID.drop([0, 6]), LATIN], ids=["table", "holes", "Latin"]
)
def test_a_batch_equals_one_table_at_a_time(layout, winsorize):
    formula, cutoffs = f"y ~ {' + '.join(layout)}", [0.8, 1.2, 1.6]
    trial = rb.simulate_cutoff(
        layout.assign(y=0), formula, samples=1, cutoffs=cutoffs, winsorize=winsorize
    ).trial
    noise = rb.slash.paired((len(layout), 400), seed=3, truncate=80)[0]
    badness, counts = trial.assess(noise)
    matrix = indicators(layout, layout.columns)
    rank = np.linalg.matrix_rank(matrix)
    blocks = np.split(np.arange(matrix.shape[1]), np.cumsum([1, *layout.nunique()]))[1:-1]
    for sample in range(0, 400, 16):
        y = noise[:, sample]
        sweep = rb.polish(layout.assign(y=y), formula, statistic="ne-median", order="averaged")
        residuals = sweep.result.residuals.reset_index(drop=True)
        for k, value in enumerate(cutoffs):
            flags = rb.flag(residuals, len(y) - rank, value, "lomedian")
            assert counts[k, sample] == len(flags.exotic)
            kept, tamed = np.ones(len(y), bool), y.copy()
            if winsorize is None:
                kept[flags.exotic.index] = False
            else:
                tamed[flags.exotic.index] -= flags.replace(winsorize)["supplement"]
            solution, _, kept_rank, _ = np.linalg.lstsq(matrix[kept], tamed[kept])
            errors = [matrix[:, b] @ (solution[b] - solution[b].mean()) for b in blocks]
            expected = np.square(errors).sum() if kept_rank == rank else np.nan
            assert badness[k, sample] == approx(expected, nan_ok=True)


@pytest.mark.parametrize("method", ["tukey", "modified-z"])
def test_a_batch_equals_one_sample_at_a_time(method):
    trial = rb.simulate_cutoff(shape=(10,), method=method, samples=1, cutoffs=[1.3, 2.5]).trial
    noise = rb.slash.paired((10, 2000), seed=4)[0]
    for values, found in list(zip(noise.T, trial.assess(noise)[0].T, strict=True))[:40]:
        kept = (
            np.delete(values, rb.flag_sample(values, method, k).exotic.index - 1)
            for k in (1.3, 2.5)
        )
        assert found.tolist() == approx([each.mean() ** 2 for each in kept])


@pytest.fixture(scope="module")
def alone():
    return rb.simulate_cutoff(**SMALL)


def test_a_process_pool_gives_the_same_answer(alone):
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as pool:
        study = rb.simulate_cutoff(**SMALL, executor=pool)
    assert study.curves.equals(alone.curves)
    assert study.interval == alone.interval


def test_a_dask_cluster_gives_the_same_answer(alone):
    from distributed import Client, LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster, Client(cluster) as client:
        assert rb.simulate_cutoff(**SMALL, executor=client.get_executor()).curves.equals(
            alone.curves
        )


def test_another_seed_gives_another_answer(alone):
    with ThreadPoolExecutor(3) as pool:
        assert rb.simulate_cutoff(**SMALL | {"seed": 8}, executor=pool).cutoff != alone.cutoff


def test_an_interrupt_keeps_the_finished_chunks(monkeypatch, alone):
    run_chunk = cutoff.run_chunk

    def interrupted(trial, number, size):
        if number == 2:
            raise KeyboardInterrupt
        return run_chunk(trial, number, size)

    monkeypatch.setattr(cutoff, "run_chunk", interrupted)
    study = rb.simulate_cutoff(**SMALL)
    assert study.notes[0] == "Interrupted after 8,000 samples."
    assert study.curves.equals(alone.history[1].curves)


def test_the_interval_matches_the_scatter_between_seeds():
    studies = [rb.simulate_cutoff(**SMALL | {"samples": 4000, "seed": seed}) for seed in range(30)]
    scatter = np.std([study.cutoff for study in studies], ddof=1)
    assert np.mean([study.se for study in studies]) == approx(scatter, rel=0.35)


def test_disconnected_samples_are_counted():
    study = rb.simulate_cutoff(shape=(4, 5), samples=2000, cutoffs=[0.5, 1, 2])
    lost = study.curves["gaussian_disconnected"]
    assert lost[0.5] > 20 > lost[2]
    assert f"{lost[0.5]:,} Gaussian" in study.notes[-1]


def test_gaussian_badness_tends_to_its_known_minimum():
    for shape, least in [((9,), 1 / 9), ((4, 5), 7)]:
        curves = rb.simulate_cutoff(shape=shape, samples=20_000, cutoffs=[1.5, 1e6]).curves
        assert curves["gaussian_badness"].iloc[-1] == approx(least, rel=0.03)


def test_treatments_are_compared_on_one_scale(alone):
    table = alone.compare(rb.simulate_cutoff(**SMALL, winsorize=0.5))
    assert table.index.get_level_values("treatment").tolist() == ["dropped", "Winsorized by 0.5"]
    assert table["worst"].min() > 1
    with pytest.raises(rb.InputError, match="same design"):
        alone.compare(rb.simulate_cutoff(shape=(9,), samples=10))


@pytest.mark.parametrize("truncate", [None, 5])
def test_slash(truncate):
    slash, gaussian = rb.slash.paired(20_000, seed=1, truncate=truncate)
    area = integrate.quad(rb.slash.pdf, -3, 1, args=(truncate,), points=[0])[0]
    assert np.diff(rb.slash.cdf([-3, 1], truncate)) == approx(area)
    assert rb.slash.cdf([-np.inf, 0, np.inf], truncate) == approx([0, 0.5, 1])
    assert stats.kstest(slash, lambda x: rb.slash.cdf(x, truncate)).pvalue > 0.01
    assert stats.kstest(gaussian, "norm").pvalue > 0.01
    assert (np.argsort(slash) == np.argsort(gaussian)).all()


def test_slash_by_its_definition():
    assert rb.slash.cdf(2) == approx(integrate.quad(lambda u: stats.norm.cdf(2 * u), 0, 1)[0])
    assert rb.slash.cdf(80) == approx(0.995, abs=5e-5)  # the thesis's section 3.5


def test_one_wild():
    wild, tame = rb.slash.one_wild((20, 50), seed=1)
    assert ((wild != tame).sum(axis=0) == 1).all()
    assert (wild / tame).max(axis=0) == approx(10)
    assert (
        "one-wild" in rb.simulate_cutoff(shape=(20,), distribution="one-wild", samples=500).curves
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "either a shape"),
        ({"shape": 15}, r"like \(15,\)"),
        ({"shape": (1000, 1000)}, "limit is 2,000"),
        ({"shape": (9,), "samples": 0}, "samples"),
        ({"shape": (9,), "empty": [(1, 1)]}, "empty goes with"),
        ({"shape": (9,), "executor": 4}, "get_executor"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(rb.InputError, match=message):
        rb.simulate_cutoff(**options)
