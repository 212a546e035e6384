"""Poses among the named arrays of a .npy, .npz or .mat file."""

import math
import struct
import warnings
import zlib
from collections.abc import Iterator, Mapping
from typing import IO, Any
from zipfile import ZipFile

import numpy as np

from singdist.arrays import LARGEST_NUMBER, Floats
from singdist.errors import InputError, SingdistWarning
from singdist.files.headings import POSE, Heading, choose_columns, heading, names_a_pose
from singdist.files.limits import check_pose_count, check_unpacked_size
from singdist.files.tables import Table
from singdist.files.text import choose_one

Variables = Mapping[str, np.ndarray]

_MAT_HEADER_BYTES, _MAT_COMPRESSED = 128, 15


def _check_shape(shape: tuple[int, ...], itemsize: int) -> None:
    if len(shape) == 1 or len(POSE) in shape:
        check_pose_count(max(shape))
    check_unpacked_size(math.prod(shape) * itemsize)


def _flattened(name: str, array: np.ndarray) -> Iterator[tuple[str, np.ndarray]]:
    """The array, or each field of a record array or a MATLAB struct as `name.field`."""
    if array.dtype.names is None:
        yield name, array
        return
    for field in array.dtype.names:
        column = array[field]
        if column.dtype.kind == "O":
            items = [np.asarray(item) for item in column.flat]
            if len(items) == 1:
                column = items[0]
            elif all(item.size == 1 for item in items):
                column = np.array([item.item() for item in items])
        yield from _flattened(f"{name}.{field}".lstrip("."), column)


def npy_variables(file: IO[bytes], name: str = "") -> dict[str, np.ndarray]:
    """The array of a .npy file. Pickled objects are never loaded."""
    npy = np.lib.format
    old = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if old else npy.read_array_header_2_0)(file)
    if dtype.hasobject:
        raise InputError("it holds pickled objects; save an array of numbers")
    _check_shape(shape, dtype.itemsize)
    file.seek(0)
    return dict(_flattened(name, npy.read_array(file, allow_pickle=False)))


def npz_variables(archive: ZipFile) -> Variables:
    """The arrays of a .npz file."""
    variables: dict[str, np.ndarray] = {}
    for member in archive.namelist():
        with archive.open(member) as file:
            variables |= npy_variables(file, member.removesuffix(".npy"))
    return variables


def _unpacked_mat_size(file: IO[bytes]) -> int:
    """The size that the elements of a version 5 to 7 file declare, without unpacking them."""
    file.seek(0)
    tag = struct.Struct("<II" if file.read(_MAT_HEADER_BYTES).endswith(b"IM") else ">II")
    total = 0
    while len(start := file.read(tag.size)) == tag.size:
        kind, size = tag.unpack(start)
        end = file.tell() + size
        if kind == _MAT_COMPRESSED:
            _, size = tag.unpack(zlib.decompressobj().decompress(file.read(2**12), tag.size))
        total += size
        file.seek(end)
    return total


def _hdf5_variables(file: IO[bytes]) -> Variables:
    import h5py

    datasets = {}

    def note(path: str, item: Any) -> None:
        stored_here = isinstance(item, h5py.Dataset) and not (item.external or item.is_virtual)
        if stored_here and not path.startswith("#") and not item.attrs.get("MATLAB_empty"):
            kind = bytes(np.bytes_(item.attrs.get("MATLAB_class", b"double")))
            if kind.startswith((b"double", b"single", b"int", b"uint")):
                _check_shape(item.shape, item.dtype.itemsize)
                datasets[path.replace("/", ".")] = item

    with h5py.File(file, "r") as root:
        root.visititems(note)
        check_unpacked_size(sum(dataset.nbytes for dataset in datasets.values()))
        return {name: np.asarray(data[()]).T for name, data in datasets.items()}  # column-major


def mat_variables(file: Any) -> Variables:
    """The arrays of a .mat file of any version."""
    from scipy.io import loadmat, matlab, whosmat

    version = matlab.matfile_version(file)[0]
    if version == 2:
        return _hdf5_variables(file)
    if version == 1:
        check_unpacked_size(_unpacked_mat_size(file))
    wanted = []
    for name, shape, kind in whosmat(file):
        if kind.startswith(("double", "single", "int", "uint", "struct")):
            _check_shape(shape, 1)
            wanted += [name] if not name.startswith("__") else []
    stored = loadmat(file, variable_names=wanted)
    return {n: array for name in wanted for n, array in _flattened(name, np.asarray(stored[name]))}


def _floats(name: str, array: np.ndarray) -> Floats:
    label = f"{name!r:.60}" if name else "the array"
    if array.dtype.kind not in "iuf":
        raise InputError(f"{label} must hold real numbers, not {array.dtype.name}")
    with np.errstate(all="ignore"):
        values = array.astype(np.float64)
    if not (usable := np.abs(values) <= LARGEST_NUMBER).all():
        row, column = np.argwhere(~usable.reshape(len(values), -1))[0] + 1
        raise InputError(
            f"{label}, row {row}, column {column}: {values[~usable][0]} is not a finite number "
            f"within ±{LARGEST_NUMBER:g}"
        )
    return values


def _is_vector(array: np.ndarray) -> bool:
    return array.size > 0 and array.size == max(array.shape, default=1)


def _vectors_beside(name: str, variables: Variables) -> dict[str, str]:
    """The vectors in the same struct as `name`: their full names, by their short ones."""
    scope = name.rpartition(".")[0]
    names = ((full, *full.rpartition(".")) for full, a in variables.items() if _is_vector(a))
    return {short: full for full, parent, _, short in names if parent == scope}


def _from_vectors(name: str, variables: Variables) -> Table:
    vectors = _vectors_beside(name, variables)
    short = {role: list(vectors)[place] for role, place in choose_columns(list(vectors)).items()}
    sizes = {role: variables[vectors[name]].size for role, name in short.items()}
    if sizes.get("time") == 1 != sizes["x"]:  # a loop's variable, or a duration
        del short["time"], sizes["time"]
    if len(set(sizes.values())) > 1:
        listed = ", ".join(f"{short[role]} has {size}" for role, size in sizes.items())
        raise InputError(f"the vectors differ in length: {listed}")
    return Table(
        {role: heading(name) for role, name in short.items()},
        {r: _floats(vectors[name], variables[vectors[name]]).ravel() for r, name in short.items()},
    )


def _from_matrix(name: str, variables: Variables) -> Table:
    matrix = np.atleast_2d(_floats(name, variables[name]))
    if matrix.shape == (3, 3) and (matrix != matrix.T).any():
        warnings.warn(
            "a 3×3 array may hold its poses as rows or as columns; they are read as rows",
            SingdistWarning,
            stacklevel=2,
        )
    values = dict(zip(POSE, matrix.T if matrix.shape[1] == len(POSE) else matrix, strict=True))
    headings = {role: Heading(name, role) for role in POSE}
    unit = heading(name).unit  # as in poses_deg or path_mm
    for role in POSE[2:] if unit in ("deg", "rad") else POSE[:2]:
        headings[role] = Heading(name, role, unit)
    for short, full in _vectors_beside(name, variables).items():
        if heading(short).role == "time" and variables[full].size == len(values["x"]):
            headings["time"], values["time"] = (
                heading(short),
                _floats(full, variables[full]).ravel(),
            )
            break
    return Table(headings, values)


def _is_matrix(array: np.ndarray) -> bool:
    return array.ndim <= 2 and len(POSE) in array.shape and array.size > 0


def find_poses(variables: Variables, select: str | None) -> Table:
    """The poses in one N×3 or 3×N array, or in vectors named like a table's columns."""
    vectors: list[str] = []  # the x of each set of vectors
    for name in (name for name in variables if heading(name.rpartition(".")[2]).role == "x"):
        beside = _vectors_beside(name, variables)
        if names_a_pose(list(beside)) and name in beside.values():
            vectors.append(name)
    matrices = [
        name
        for name, array in variables.items()
        if _is_matrix(array) and heading(name.rpartition(".")[2]).role is None
    ]
    if select is None:
        # Beside a motion, a workspace often holds the robot's anchors or a single pose.
        matrices = [name for name in matrices if name.lower() not in ("base", "platform")]
        named = [name for name in matrices if name.lower().startswith("poses")]
        long = any(variables[name].size > 1 for name in vectors)
        matrices = named or [n for n in matrices if not (long and _is_vector(variables[n]))]
    if not vectors and not matrices:
        listed = ", ".join(
            f"{name or 'an array'} ({'×'.join(map(str, array.shape))})"
            for name, array in variables.items()
        )
        raise InputError(
            "expected an N×3 or 3×N array, or vectors x, y and theta; found "
            + (f"{listed:.300}" or "no plain array (in MATLAB, convert a table with table2array)")
        )
    name = choose_one(vectors + matrices, select, "variable")
    return (_from_vectors if name in vectors else _from_matrix)(name, variables)
