import subprocess
import sys

import pytest

PROGRAM = """
import sys, antmesh, networkx as nx
from antmesh.compiled.dispatch import Kernel
pieces = nx.disjoint_union(nx.path_graph(700), nx.path_graph(90))
sources = "plate", nx.barabasi_albert_graph(900, 2, 1), pieces
cases = [(antmesh.load(source), k, imbalance) for source in sources for k, imbalance in ((2, 0.03), (7, 0))]
runs = [antmesh.start(model, k, sys.argv[1], imbalance=each, time_limit=0.1) for model, k, each in cases]
compile = Kernel.compile
Kernel.compile = lambda kernel, args: print(kernel.__name__) or compile(kernel, args)
for run in runs:
    while not run.done:
        run.step()
"""


@pytest.mark.parametrize("method", ["maco", "abmgp", "multilevel", "supercolony"])
def test_no_kernel_is_first_needed_while_the_clock_runs(method):
    done = subprocess.run([sys.executable, "-c", PROGRAM, method], capture_output=True, text=True, check=True)
    assert done.stdout == ""
