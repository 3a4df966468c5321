"""The bays of a batch: a list of them, or a padded array that makes one on request."""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar, overload

from crp._model.bays.bay import MAX_CONTAINERS, Bay, checked_bay
from crp._model.bays.grid import array_looks_drawn, looks_drawn, unpadded
from crp._model.checks import as_integer, flag, shown, whole_number
from crp._model.errors import CrpError, InvalidBay
from crp._model.notices import warn
from crp._model.spelling import spelled

if TYPE_CHECKING:
    from numpy.typing import NDArray

Result = TypeVar("Result")


@dataclass(frozen=True, eq=False)
class BayArray:
    cells: NDArray[Any]
    empty: int
    max_height: int

    def __len__(self) -> int:
        return len(self.cells)

    @overload
    def __getitem__(self, index: int) -> Bay: ...
    @overload
    def __getitem__(self, index: slice) -> BayArray: ...
    def __getitem__(self, index: int | slice) -> Bay | BayArray:
        if isinstance(index, slice):
            return replace(self, cells=self.cells[index])
        return Bay(unpadded(self.cells[index].tolist(), self.empty), self.max_height)

    def taking(self, chosen: NDArray[Any]) -> BayArray:
        return replace(self, cells=self.cells[chosen])


Bays: TypeAlias = list[Bay] | BayArray
ManyBays: TypeAlias = "Sequence[Bay] | NDArray[Any]"
"""Many bays, as a caller gives them in the place of one."""


def is_many(bays: object) -> bool:
    """Whether an argument that may be one bay or many is an array, or a list of bays."""
    if isinstance(bays, list | tuple):
        return not bays or isinstance(bays[0], Bay)
    numpy = sys.modules.get("numpy")
    return numpy is not None and isinstance(bays, numpy.ndarray)


def one_bay(bay: object, max_height: object, empty: object, grid: object) -> Bay:
    """The same argument where it is not many, with the arguments that describe an array."""
    checked = checked_bay(bay)
    if max_height is not None or grid is not False:
        checked_bays([checked], max_height, empty, grid)
    return checked


def tiers_of(bay: Bay) -> int:
    """The tiers of an array that holds the bay, wherever its containers are put."""
    return min(bay.max_height or max(sum(map(len, bay.stacks)), 1), MAX_CONTAINERS)


def new_array(shape: tuple[int, ...], dtype: str) -> NDArray[Any]:
    """An array of zeros."""
    import numpy as np

    try:
        return np.zeros(shape, dtype)
    except (MemoryError, ValueError):
        raise CrpError(f"an array of shape {shape} does not fit in memory") from None


def checked_bays(bays: Any, max_height: object, empty: object, grid: object) -> Bays:
    """Copies an array, so that plans made later still describe the bays that were solved."""
    height = None
    if max_height is not None:
        height = whole_number("max_height", max_height, 1, error=InvalidBay)
    numpy = sys.modules.get("numpy")
    if numpy is None or not isinstance(bays, numpy.ndarray) or _holds_objects(bays):
        if flag("grid", grid):
            raise CrpError("grid=True is for arrays; crp.Bay.from_grid makes one bay from lists")
        return _listed(bays, height)
    if bays.ndim != 3 or bays.dtype.kind not in "iu":
        raise InvalidBay(
            "an array of bays must hold integers and have three axes (bay, stack, tier), "
            f"not {bays.dtype} of shape {bays.shape}"
        )
    padding = as_integer(empty)
    if padding is None or padding.bit_length() > 64:
        raise CrpError(f"empty must be an integer of at most 64 bits, not {shown(empty)}")
    if hasattr(bays, "mask"):
        bays = _filled(bays, padding)
    if flag("grid", grid):
        bays = bays[:, ::-1].transpose(0, 2, 1)
    elif _looks_drawn(bays[:64], padding):
        warn(
            "zeros_read_as_containers",
            "the array is read as (bay, stack, tier), but looks like grids as drawn, with the top "
            f"row first: {spelled('grid')} reads it so",
            "grid",
        )
    dtype = f"={bays.dtype.kind}{bays.dtype.itemsize}"
    # The copy runs on one thread, and fresh memory is most of its cost.
    bits = int(numpy.bitwise_or.reduce(bays, axis=None)) if bays.size else 0
    if 0 <= bits < 256:
        dtype = "u1"
    elif dtype == "=u8" and bits < 2**63:
        dtype = "=i8"  # the core would shift unsigned priorities
    cells = numpy.array(bays, dtype=dtype, order="C")
    return BayArray(cells, padding, height or max(cells.shape[2], 1))


def _looks_drawn(sample: NDArray[Any], empty: int) -> bool:
    # The first bay usually settles it, and the others need then not be converted.
    first_does = len(sample) > 0 and looks_drawn(sample[0].tolist(), empty)
    return first_does and array_looks_drawn(sample.tolist(), empty)


def each_bay(bays: Bays) -> list[Bay | CrpError]:
    """Every bay of a batch, with an error in the place of each faulty one."""

    def bay_or_error(index: int) -> Bay | CrpError:
        try:
            return bays[index]
        except CrpError as error:
            return error

    return list(map(bay_or_error, range(len(bays))))


def of_bay(index: int, error: CrpError) -> CrpError:
    """The same error, which now says which of many bays it is about."""
    return type(error)(f"bays[{index}]: {error}", code=error.code, option=error.option)


def for_each_bay(bays: Bays, job: Callable[[Bay], Result]) -> list[Result]:
    """The job's result for each bay. It stops at the first that fails."""
    results = []
    for index in range(len(bays)):
        try:
            results.append(job(bays[index]))
        except CrpError as error:
            raise of_bay(index, error) from None
    return results


def _filled(masked: Any, padding: int) -> Any:
    """A masked array with the padding in each masked cell, in a wider type if need be."""
    import numpy as np

    for dtype in (masked.dtype, np.int64, np.uint64):
        span = np.iinfo(dtype)
        kept = masked.compressed()
        ends = (padding, int(kept.min(initial=0)), int(kept.max(initial=0)))
        if span.min <= min(ends) and max(ends) <= span.max:
            return masked.astype(dtype).filled(padding)
    raise CrpError(f"empty={padding} and the array's values fit no integer type together")


def _holds_objects(array: Any) -> bool:
    return bool(array.ndim == 1 and array.dtype.kind == "O")


def _listed(bays: Any, max_height: int | None) -> list[Bay]:
    try:
        items = iter(bays)
    except TypeError:
        raise InvalidBay(
            f"expected an iterable of crp.Bay or an integer array, not {shown(bays)}"
        ) from None
    listed = list(items)
    for index, bay in enumerate(listed):
        if not isinstance(bay, Bay):
            raise InvalidBay(f"bays[{index}] must be a crp.Bay, not {shown(bay)}")
        if max_height is not None and bay.max_height != max_height:
            raise CrpError(
                f"max_height={max_height} is for arrays, and bays[{index}] has its own "
                f"limit of {bay.max_height}"
            )
    return listed
