"""Tunes two of LS/NGA's parameters with Optuna."""

import statistics

import netrel
import optuna

networks = [netrel.generate(15, seed=seed, link_reliability=0.9) for seed in range(100, 105)]


def mean_cost(trial: optuna.Trial) -> float:
    parameters = {
        "population": trial.suggest_int("population", 10, 1000, log=True),
        "mutation": trial.suggest_float("mutation", 0, 1),
    }
    return statistics.fmean(
        netrel.run_once(
            it, "ls-nga", 0.95, seed=seed, evaluations=10_000, parameters=parameters
        ).cost
        for seed, it in enumerate(networks)
    )


study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=1))
study.optimize(mean_cost, n_trials=20)
print(study.best_params)
