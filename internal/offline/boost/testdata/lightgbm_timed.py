"""Trains LightGBM on all cores, for handbook_test.go.

Standard input holds the training rows and then the test rows as float64, each
with its label last. The time covers binning and boosting, as ours does.
"""

import json
import sys
import time

import lightgbm
import numpy

width, training, turns = map(int, sys.argv[1:4])
params = {"objective": "binary", "verbose": -1, **json.loads(sys.argv[4])}
table = numpy.frombuffer(sys.stdin.buffer.read(), "<f8").reshape(-1, width + 1)
rows, labels = numpy.ascontiguousarray(table[:training, :-1]), table[:training, -1].copy()

seconds = []
for _ in range(turns):
    began = time.perf_counter()
    booster = lightgbm.train(params, lightgbm.Dataset(rows, labels))
    seconds.append(time.perf_counter() - began)
json.dump({"Seconds": min(seconds), "Scores": booster.predict(table[training:, :-1]).tolist()}, sys.stdout)
