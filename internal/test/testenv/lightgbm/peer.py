"""Runs LightGBM for lightgbm.go: one JSON request in, one JSON answer out."""

import base64
import json
import sys

import lightgbm
import numpy

request = json.load(sys.stdin)
rows = numpy.frombuffer(base64.b64decode(request["rows"]), "<f8").reshape(request["count"], -1)

if "model" in request:
    booster = lightgbm.Booster(model_str=request["model"])
    answer = {
        "Probabilities": booster.predict(rows, num_threads=1).tolist(),
        "Contributions": booster.predict(rows, pred_contrib=True, num_threads=1).tolist(),
    }
else:
    params = {"objective": "binary", "verbose": -1, "num_threads": 1, "deterministic": True}
    params.update(request["params"] or {})
    categorical = params.pop("categorical_feature", "auto")
    data = lightgbm.Dataset(rows, numpy.array(request["labels"], float), categorical_feature=categorical)
    answer = lightgbm.train(params, data).model_to_string()

# LightGBM logs to standard output, so the answer goes to a file.
with open(sys.argv[1], "w") as file:
    json.dump(answer, file)
