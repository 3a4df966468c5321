"""Keeps the names that pickles from earlier releases hold.

A public class is pickled as `crp.Name`, which never changes. But its pickle also names the private
classes inside it, with their modules. When one of those moves or is renamed, add its old name here.
A class whose fields change needs a `__setstate__` too.
"""

import sys
from types import ModuleType

from crp import _read
from crp._api import batches, generate, online, premarshal, reading, retrieval
from crp._api.backtest import backtest
from crp._model import batch, bay, bay_array, request
from crp._model.yard import backtest as backtest_model
from crp._model.yard import block, inventory

_RETRIEVAL = {
    "lower_bound": retrieval.lower_bound,
    "metrics": retrieval.metrics,
    "solve": retrieval.solve,
    "verify": retrieval.verify,
}

_FORMER_NAMES: dict[str, dict[str, object]] = {
    # The release at 059017d.
    "crp._batch": {"Columns": batch.Columns, "LazyOutcomes": batch.LazyOutcomes},
    "crp._bay": {"Site": bay.YardContext},
    "crp._bay_array": {"BayArray": bay_array.BayArray},
    "crp._request": {"Request": request.Request},
    "crp._files": {"read": reading.read},
    "crp._generate": {"generate": generate.generate},
    "crp._solve": {**_RETRIEVAL},
    "crp._solve_many": {"solve_many": batches.solve_many},
    # The releases at 7fbcba3 and f137c88.
    "crp._model.bay": {"Site": bay.YardContext},
    "crp._model.yard.backtest": {"Run": backtest_model.PolicyRun},
    "crp._model.yard.block": {"Frozen": block.FrozenContainer},
    "crp._model.yard.yard": {
        "Stray": inventory.UnlocatedRow,
        "UnknownContainer": inventory.UnknownContainer,
    },
    "crp._jobs": {},
    "crp._jobs.backtest": {"backtest": backtest},
    _read.__name__: {"read": reading.read, "read_yard": reading.read_yard},
    "crp._solving.generate": {"generate": generate.generate},
    "crp._solving.many": {"solve_many": batches.solve_many},
    "crp._solving.online": {"dig": online.dig, "place": online.place, "simulate": online.simulate},
    "crp._solving.premarshal": {
        "premarshal": premarshal.premarshal,
        "premarshal_many": batches.premarshal_many,
    },
    "crp._solving.retrieval": {**_RETRIEVAL},
}


def restore_former_names() -> None:
    """Registers the former names.

    A module among them that still exists must have been imported by now.
    """
    for module, names in _FORMER_NAMES.items():
        vars(sys.modules.setdefault(module, ModuleType(module))).update(names)
