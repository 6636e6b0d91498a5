"""Times SciPy's cKDTree for BenchmarkAgainstSciPy.

Takes two files of int16 vectors: the references and the queries. For each line
of input it answers every query, then prints one line of JSON with the CPU time
and each query's five nearest rows.
"""

import json
import sys
import time

import numpy
from scipy.spatial import cKDTree

references, queries = (numpy.fromfile(path, numpy.int16).reshape(-1, 14) / 10000 for path in sys.argv[1:])
tree = cKDTree(references)
for _ in sys.stdin:
    start = time.process_time_ns()
    _, nearest = tree.query(queries, k=5, workers=1)
    spent = time.process_time_ns() - start
    print(json.dumps({"spent": spent, "nearest": nearest.tolist()}), flush=True)
