"""Count the analyses in files of running text, on a Dask cluster.

    python dask_corpus.py NET 'corpus/*.txt' [SCHEDULER_ADDRESS]

Without an address it starts a cluster on this machine. It needs `pip install "dask[distributed]"`, and
every worker needs lexfst and the corpus files.
"""

import sys
from collections import Counter
from collections.abc import Iterable

import dask.bag
from dask.distributed import Client, LocalCluster

import lexfst


def count_analyses(lines: Iterable[str], net: lexfst.Net) -> list[Counter[str]]:
    counts = Counter[str]()
    for line in lines:
        for token in net.analyse(line):
            counts.update(token.analyses or [f"{token.text}+?"])
    return [counts]


def analyse(client: Client, net: lexfst.Net, files: str) -> Counter[str]:
    lines = dask.bag.read_text(files, blocksize="16MB")
    shared = dask.delayed(net, traverse=False)  # nets pickle, so this one is sent to each worker once
    return sum(client.compute(lines.map_partitions(count_analyses, shared)).result(), Counter[str]())


def main(net: str, files: str, address: str | None = None) -> None:
    cluster = address or LocalCluster(host="127.0.0.1", threads_per_worker=1, dashboard_address=None)
    with Client(cluster) as client:
        for analysis, count in analyse(client, lexfst.load_net(net), files).most_common(20):
            print(count, analysis)
    if not address:
        cluster.close()


if __name__ == "__main__":
    main(*sys.argv[1:])
