"""Questions about Dask collections are answered partition by partition, and later."""

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import weakhull as wh

FRAME = pd.DataFrame(np.random.default_rng(0).random((300, 2)), columns=["x", "y"])
HULL = wh.hull(wh.Polygons(), FRAME[:40], 0.15)


@pytest.fixture(params=["array", "frame", "filtered"])
def points(request):
    if request.param == "array":
        return da.from_array(FRAME.to_numpy(), (70, 1))
    if request.param == "frame":
        return dd.from_pandas(FRAME[["y", "x"]], 4)
    longer = dd.from_pandas(pd.concat([FRAME, FRAME + 5], ignore_index=True), 4)
    return longer[longer.x < 2]  # with empty partitions


@pytest.mark.parametrize("question", ["contains", "distance", "block_of", "nearest_block"])
def test_a_hull_answers_lazily(points, question):
    answer = getattr(HULL, question)(points)
    assert isinstance(answer, da.Array)
    assert answer.compute().tolist() == getattr(HULL, question)(FRAME).tolist()


@pytest.mark.parametrize("question", ["predict", "predict_proba", "covers", "apply", "decision_function"])
def test_a_classifier_answers_lazily_as_it_was_when_asked(points, question):
    labels = np.where(FRAME.x + FRAME.y > 1, "high", "low")
    model = wh.WeaklyConvexClassifier(max_rules=2).fit(FRAME, labels)
    answer, wanted = getattr(model, question)(points), getattr(model, question)(FRAME)
    assert model.score(points, labels) == model.score(FRAME, labels)
    model.set_params(outside="abstain").fit(FRAME, labels[::-1])
    assert isinstance(answer, da.Array)
    assert (answer.shape, answer.dtype, np.asarray(answer).tolist()) == (
        wanted.shape,
        wanted.dtype,
        wanted.tolist(),
    )


def test_nothing_is_read_until_it_is_computed():
    def refuse(block):
        raise RuntimeError("read")

    answer = HULL.contains(da.zeros((9, 2), chunks=3).map_blocks(refuse, meta=np.empty((0, 2))))
    with pytest.raises(RuntimeError, match="read"):
        answer.compute()


@pytest.mark.filterwarnings("error")
def test_code_written_for_arrays_still_works(points):
    lazy, plain = HULL.contains(points), HULL.contains(FRAME)
    for use in (
        lambda inside: (len(inside), inside.shape, inside.dtype, inside.tolist(), list(inside)),
        lambda inside: (
            int(inside.sum()),
            f"{inside.mean():.3f}",
            round(float(inside.mean()), 2),
            bool(inside[3]),
        ),
        lambda inside: ((~inside).tolist(), (inside == plain).tolist(), inside[:5].astype(int).tolist()),
        lambda inside: (
            FRAME.to_numpy()[inside].tolist(),
            FRAME[inside].index.tolist(),
            inside[inside].tolist(),
        ),
        lambda inside: (
            np.flatnonzero(inside).tolist(),
            np.where(inside, 1, 2).tolist(),
            np.unique(inside).tolist(),
        ),
        lambda inside: (np.median(inside), np.concatenate([inside, inside]).tolist(), np.sum(inside)),
        lambda inside: (np.array_equal(inside, plain), FRAME.assign(inside=inside).inside.tolist()),
    ):
        assert use(lazy) == use(plain)
    assert lazy.sum().compute() == plain.sum()


def test_an_answer_becomes_a_column_of_its_dask_frame():
    frame = dd.from_pandas(FRAME, 4)
    inside = frame.assign(inside=HULL.contains(frame)).compute().inside
    assert inside.tolist() == HULL.contains(FRAME).tolist()
