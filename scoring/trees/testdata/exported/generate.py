"""Writes the files in this folder: models as their users export them, from made-up
data, and in answers.json what the libraries themselves predict.

Run it here with xgboost-cpu 3.2.0, lightgbm 4.7.0, pandas and scikit-learn.
"""

import json

import lightgbm
import numpy
import pandas
import xgboost

random = numpy.random.default_rng(1)
N = 800
frame = pandas.DataFrame({
    "lead time": random.normal(size=N) * 1000,
    "mcc": random.choice([7011, -3, 5411, 12, 2**33], N),
    "attributes.risk": numpy.where(random.random(N) < 0.2, numpy.nan, random.random(N)),
    "floor": random.integers(0, 40, N),
})
risk = frame["lead time"] / 900 + 2 * frame.mcc.isin([7011, 12]) + 2 * (frame.floor % 3 == 0) - 2 * frame["attributes.risk"].fillna(1.5)
labels = risk > random.normal(size=N)
answers = {}


def typed(table, **categories):
    """Makes columns categories, in which a value that is not listed is missing."""
    return table.assign(**{
        name: pandas.Categorical(table[name].where(table[name].isin(listed)), categories=listed)
        for name, listed in categories.items()
    })


def probes(booster=None):
    """Some rows, with odd categories, and with values a hair from each threshold."""
    rows = frame.head(16).astype(float)
    rows.loc[0:7, "floor"] = [numpy.nan, -0.5, -1, 0.99999999, 2.5, 41, 1e9, -1e-60]
    rows.loc[8:9, "mcc"] = [numpy.nan, 99]
    if booster:
        tree = json.loads(booster.save_raw("json"))["learner"]["gradient_booster"]["model"]["trees"][0]
        for feature, left, at in zip(tree["split_indices"], tree["left_children"], tree["split_conditions"]):
            if left > 0 and feature in (0, 2):
                at = numpy.float32(at)
                middle = (float(at) + float(numpy.nextafter(at, numpy.float32("-inf")))) / 2
                for value in (float(at), middle, numpy.nextafter(middle, -1e9), numpy.nextafter(middle, 1e9)):
                    rows = pandas.concat([rows, frame.iloc[10:13].astype(float).assign(**{frame.columns[feature]: value})])
    return rows


def answer(name, rows, probabilities, contributions):
    answers[name] = {
        "Rows": [["NaN" if v != v else repr(v) for v in row] for row in rows.to_numpy().tolist()],
        "Probabilities": [round(float(p), 7) for p in probabilities],
        "Contributions": numpy.round(numpy.asarray(contributions, float), 6).tolist(),
    }


def xgb(name, params, matrix, edges=False):
    booster = xgboost.train({"objective": "binary:logistic", "max_depth": 3, **params}, matrix(frame, labels), 3)
    booster.save_model(name)
    rows = probes(booster if edges else None)
    answer(name, rows, booster.predict(matrix(rows)), booster.predict(matrix(rows), pred_contribs=True))


MCC = {"mcc": [7011, -3, 5411, 12, 2**33]}
xgb("unnamed.json", {"base_score": 0.2}, lambda t, y=None: xgboost.DMatrix(t.to_numpy(), y), edges=True)
xgb("dart.json", {"booster": "dart", "rate_drop": 0.9, "one_drop": 1}, xgboost.DMatrix)
xgb("pruned.json", {"tree_method": "exact", "gamma": 9, "max_depth": 4}, xgboost.DMatrix)
xgb("codes.json", {}, lambda t, y=None: xgboost.DMatrix(t.to_numpy(), y, feature_types=list("qqqc"), enable_categorical=True))
xgb("pandas.json", {}, lambda t, y=None: xgboost.DMatrix(typed(t, **MCC, floor=list(range(39, -1, -1))), y, enable_categorical=True))

stopped = xgboost.XGBClassifier(n_estimators=9, max_depth=2, learning_rate=1, num_parallel_tree=2, subsample=0.7, early_stopping_rounds=2)
stopped.fit(frame[:60], labels[:60], eval_set=[(frame[60:], labels[60:])], verbose=False)
assert stopped.best_iteration + 1 < stopped.get_booster().num_boosted_rounds()
stopped.save_model("stopped.json")
best = stopped.get_booster()[: stopped.best_iteration + 1]
answer("stopped.json", probes(), stopped.predict_proba(probes())[:, 1], best.predict(xgboost.DMatrix(probes()), pred_contribs=True))


def lgb(name, table):
    params = {"objective": "binary", "verbose": -1, "num_leaves": 6, "min_data_per_group": 5, "num_threads": 1}
    booster = lightgbm.train(params, lightgbm.Dataset(table, labels), 3)
    booster.save_model(name)
    return booster


categories = dict(MCC, floor=list(range(39, -1, -1)))
booster, rows = lgb("pandas.txt", typed(frame, **categories)), typed(probes(), **categories)
answer("pandas.txt", probes(), booster.predict(rows), booster.predict(rows, pred_contrib=True))

# What must be refused.
text = frame.assign(mcc=pandas.Categorical(frame.mcc.map(str)))
lgb("text.txt", text)
lgb("ordered.txt", frame.assign(mcc=pandas.Categorical(frame.mcc, ordered=True)))
json.dump(lightgbm.train({"objective": "binary", "verbose": -1, "num_leaves": 2}, lightgbm.Dataset(frame, labels), 1).dump_model(), open("lightgbm-dump.json", "w"))
for name, params, table in [
    ("text.json", {}, text), ("linear.json", {"booster": "gblinear"}, frame), ("raw.json", {"objective": "binary:logitraw"}, frame), ("binary.ubj", {}, frame),
]:
    depth = {} if "booster" in params else {"max_depth": 1}
    booster = xgboost.train({"objective": "binary:logistic", **depth, **params}, xgboost.DMatrix(table, labels, enable_categorical=True), 1)
    booster.save_model(name)
booster.dump_model("dump.json", dump_format="json")
booster.dump_model("dump.txt")
open("config.json", "w").write(booster.save_config())
json.dump(answers, open("answers.json", "w"), separators=(",", ":"))
