"""fit_numpyro.py FOLDER WARMUP DRAWS ADAPT: fits the problem that race.py left in FOLDER.

A DRAWS such as 15s samples for that many seconds.
"""

import os
import sys
import time

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.special import log_ndtr
from numpyro.infer import NUTS

BATCH = 10  # draws between two returns to Python


def potential_for(pairs, scale):
    """The eigenmodel by polar expansion, in JAX's default single precision."""
    m = len(scale) - 2
    position, side = pairs[:, 0] * m + pairs[:, 1], pairs[:, 2].astype(np.float32)

    def potential(unit):
        x = unit["X"] * scale[:m]
        eigenvalues, c = unit["Lambda"] * scale[m], unit["c"] * scale[m + 1, 0]
        squares, vectors = jnp.linalg.eigh(x.T @ x)
        u = x @ ((vectors / jnp.sqrt(squares)) @ vectors.T)
        products = ((u * eigenvalues) @ u.T).ravel()
        eta = products.at[position].get(unique_indices=True, indices_are_sorted=True) - c
        squared_prior = jnp.sum(x**2) + jnp.sum(eigenvalues**2) / m + c**2 / 100
        return squared_prior / 2 - jnp.sum(log_ndtr(side * eta))

    return potential


def main():
    os.chdir(sys.argv[1])
    warmup, adapt = int(sys.argv[2]), int(sys.argv[4])
    limit = float(sys.argv[3].removesuffix("s"))
    most_draws, most_seconds = (np.inf, limit) if sys.argv[3].endswith("s") else (limit, np.inf)
    scale = np.loadtxt("scale.txt", ndmin=2, dtype=np.float32)
    unit = np.loadtxt("start.txt", ndmin=2, dtype=np.float32) / scale
    potential = potential_for(np.loadtxt("pairs.txt", dtype=np.int32), scale)
    kernel = NUTS(potential_fn=potential, step_size=0.1, adapt_mass_matrix=bool(adapt))
    start = {"X": unit[:-2], "Lambda": unit[-2], "c": unit[-1, 0]}
    state = kernel.init(jax.random.PRNGKey(1), warmup, init_params=start)

    def step(state, _):
        state = kernel.sample(state, (), {})
        return state, jnp.append(state.z["Lambda"], state.z["c"])

    # Stepping by hand keeps compilation within the warm-up.
    batch = jax.jit(lambda state: jax.lax.scan(step, state, length=BATCH))
    for _ in range(0, warmup, BATCH):
        state, _ = jax.block_until_ready(batch(state))
    began = time.perf_counter()
    kept = []
    while len(kept) < most_draws and time.perf_counter() - began < most_seconds:
        state, draws = batch(state)
        kept.extend(np.asarray(draws))
    np.savetxt("seconds.txt", [time.perf_counter() - began])
    np.savetxt("draws.txt", np.array(kept) * np.append(scale[-2], scale[-1, 0]))


if __name__ == "__main__":
    main()
