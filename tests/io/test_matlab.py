import h5py
import numpy as np
import pytest
from fakes import drifting
from scipy.io import savemat

import neuromotion as nm

FRAMES = drifting(5)
MOVIE = FRAMES.transpose(1, 2, 0)
CLASSES = {"bool": "logical", "float64": "double", "uint8": "uint8"}


def for_scipy(value):
    if isinstance(value, dict):
        return {field: for_scipy(child) for field, child in value.items()}
    if not isinstance(value, list):
        return value
    structs = isinstance(value[0], dict)
    array = np.empty((1, len(value)), [(field, "O") for field in value[0]] if structs else "O")
    for index, item in enumerate(value):
        array[0, index] = tuple(item.values()) if structs else item
    return array


def put(group, name, value):
    """As MATLAB 7.3 lays out a struct (dict), a struct array (list of dicts), a cell (list) or an array."""

    def references(values):
        store = group.file.require_group("#refs#")
        return np.array([[put(store, str(len(store)), item).ref] for item in values], h5py.ref_dtype)

    if isinstance(value, dict):
        node, kind = group.create_group(name), "struct"
        for field, child in value.items():
            put(node, field, child)
    elif isinstance(value, list) and isinstance(value[0], dict):
        node, kind = group.create_group(name), "struct"
        for field in value[0]:
            node[field] = references([item[field] for item in value])
    elif isinstance(value, list):
        node, kind = group.create_dataset(name, data=references(value)), "cell"
    elif not value.size:
        node, kind = group.create_dataset(name, data=np.uint64(value.shape)), "double"
        node.attrs["MATLAB_empty"] = 1
    else:
        data = value.T.astype("u1") if value.dtype == bool else value.T
        node, kind = group.create_dataset(name, data=data, compression="gzip"), CLASSES[value.dtype.name]
    node.attrs["MATLAB_class"] = np.bytes_(kind)
    return node


@pytest.fixture(params=["5", "7.3"])
def save(request, tmp_path):
    def save(**variables):
        if request.param == "5":
            savemat(tmp_path / "a.mat", for_scipy(variables))
        else:
            with h5py.File(tmp_path / "a.mat", "w", userblock_size=512) as file:
                for name, value in variables.items():
                    put(file, name, value)
        return tmp_path / "a.mat"

    return save


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        (MOVIE, FRAMES),
        (MOVIE > 99, 255 * (FRAMES > 99)),
        ({"stimulus": {"images": MOVIE > 99, "rate": np.ones((1, 1))}}, 255 * (FRAMES > 99)),
        (list(FRAMES / 255), FRAMES),
        ([{"cdata": np.dstack([frame] * 3), "colormap": np.zeros((0, 0))} for frame in FRAMES], FRAMES),
        ([{"cdata": frame, "colormap": np.linspace([1] * 3, 0, 256)} for frame in FRAMES], 255 - FRAMES),
        (
            [{"cdata": frame + 1.0, "colormap": np.linspace([1] * 3, 0, 256)} for frame in FRAMES],
            255 - FRAMES,
        ),
    ],
)
def test_usual_containers_need_no_options(save, value, expected):
    path = save(F=value, rate=np.full((1, 1), 60.0))
    for variable in (None, "F"):
        np.testing.assert_allclose(255 * nm.read_video(path, variable=variable)[:, 0], expected, atol=1e-3)


def test_one_of_several_trials_is_asked_for(save):
    path = save(trials=[255 - MOVIE, MOVIE])
    with pytest.raises(nm.InputError, match=r"variable=trials\.1"):
        nm.read_video(path)
    for variable in ("trials.2", "trials{2}"):
        np.testing.assert_allclose(255 * nm.read_video(path, variable=variable)[:, 0], FRAMES, atol=1e-3)


def test_doubles_stored_as_bytes(tmp_path):
    def save(movie):
        savemat(tmp_path / "a.mat", {"movie": movie})
        content = bytearray((tmp_path / "a.mat").read_bytes())
        assert content[144] == 9  # the class: uint8
        content[144] = 6  # double
        (tmp_path / "a.mat").write_bytes(content)
        return tmp_path / "a.mat"

    np.testing.assert_array_equal(nm.read_video(save((MOVIE > 99).astype("u1")))[:, 0], FRAMES > 99)
    with pytest.warns(nm.InputWarning, match=r"value_range=\[0,255\]"):
        np.testing.assert_allclose(255 * nm.read_video(save(MOVIE))[:, 0], FRAMES, atol=1e-3)
