"""Draws files in the format of docs/output.md, with whatever draws a test wants in them."""

import h5py
import numpy as np

TEXT = h5py.string_dtype()


def add_variable(group, name, shape, axes=(), **attributes):
    dataset = group.create_dataset(name, shape, float, fillvalue=np.nan)
    dataset.attrs.update(attributes)
    for k, axis in enumerate(("chain", "draw", *axes)):
        if axis not in group:
            group[axis] = np.arange(shape[k]) + (k > 1)
        group[axis].make_scale(axis)
        dataset.dims[k].attach_scale(group[axis])
    return dataset


def write_converged(path, seed, chains=4, draws=2000, nodes=12):
    """Independent draws of a rank 3 eigenmodel. The nodes are named n1, n2, ..."""
    rng = np.random.default_rng(seed)
    shape = (chains, draws)
    names = np.array([f"n{k + 1}" for k in range(nodes)], dtype=TEXT)
    with h5py.File(path, "w") as file:
        file.attrs.update({"format_version": 1, "model.type": "eigenmodel"})
        file["observed_data/node"] = file["posterior/node"] = names
        file["observed_data/level_weight"] = [0.0, 1.0]
        posterior, stats = file["posterior"], file.create_group("sample_stats")

        frame = {"position": 0, "weights": "Lambda", "weight_power": 1}
        u = add_variable(posterior, "U", (*shape, nodes, 3), ("node", "factor"), **frame)
        center = rng.normal(size=(nodes, 3))
        for chain in range(chains):
            u[chain] = rng.normal(center, 0.2, (draws, nodes, 3)) / np.sqrt(nodes)
        for position, (group, name, axes, values) in enumerate(
            [
                (posterior, "Lambda", ["factor"], rng.normal([140, 96, -107], 5.5, (*shape, 3))),
                (posterior, "c", [], rng.normal(2.69, 0.036, shape)),
                (stats, "lp", [], rng.normal(-2066, 19, shape)),
                (stats, "diverging", [], np.zeros(shape)),
            ]
        ):
            attributes = {"position": position + 1, "summarised": int(name != "diverging")}
            add_variable(group, name, values.shape, axes, **attributes)[...] = values
    return path
