"""Networks as the bytes of a Matrix Market file, which keeps the nodes' order and those that stand alone."""

from typing import Any

import numpy as np
import pandas as pd

from ._native import DataError


def network_file(network: Any, directed: bool) -> tuple[bytes, int]:
    """The file and the number of nodes, from a networkx graph, a square matrix, or rows of two node numbers."""
    if hasattr(network, "is_directed") and hasattr(network, "edges"):
        places = {node: place for place, node in enumerate(network)}
        edges = pd.DataFrame(network.edges(data="weight", default=1.0), columns=["source", "target", "weight"])
        ends = [edges[end].map(places.__getitem__).to_numpy(dtype=np.int64) for end in ("source", "target")]
        return _file(len(places), ends[0], ends[1], edges["weight"].to_numpy(), network.is_directed())
    if hasattr(network, "tocoo"):
        _check_square(network.shape)
        sparse = network.tocsr().tocoo()
        return _from_entries(network.shape[0], sparse.row, sparse.col, sparse.data, (network != network.T).nnz > 0)
    array = np.asarray(network, dtype=np.float64)
    if array.ndim == 2 and array.shape[1] in (2, 3) and array.shape[0] != array.shape[1] and array.size:
        pairs = array[:, :2]
        if not (np.isfinite(pairs).all() and (pairs >= 0).all() and (pairs % 1 == 0).all()):
            raise DataError("the network: a list of edges must name nodes by whole numbers from 0")
        weights = array[:, 2] if array.shape[1] == 3 else np.ones(len(array))
        return _file(
            int(pairs.max()) + 1, pairs[:, 0].astype(np.int64), pairs[:, 1].astype(np.int64), weights, directed
        )
    _check_square(array.shape)
    rows, columns = np.nonzero(array)
    return _from_entries(len(array), rows, columns, array[rows, columns], not np.allclose(array, array.T, 1e-12, 0))


def _check_square(shape: tuple[int, ...]) -> None:
    if len(shape) != 2 or shape[0] != shape[1]:
        raise DataError(f"the network must be a square matrix or a list of edges, and its shape is {shape}")


def _from_entries(nodes: int, rows: Any, columns: Any, weights: Any, directed: bool) -> tuple[bytes, int]:
    kept = (rows != columns) if directed else (rows > columns)
    return _file(nodes, rows[kept], columns[kept], weights[kept].astype(np.float64), directed)


def _file(nodes: int, sources: Any, targets: Any, weights: Any, directed: bool) -> tuple[bytes, int]:
    banner = f"%%MatrixMarket matrix coordinate real {'general' if directed else 'symmetric'}"
    entries = pd.DataFrame({"source": sources + 1, "target": targets + 1, "weight": weights})
    rows = entries.to_csv(sep=" ", header=False, index=False, na_rep="nan")
    return f"{banner}\n{nodes} {nodes} {len(entries)}\n{rows}".encode(), nodes
