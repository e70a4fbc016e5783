"""A stand-in for Apple's GPU that computes real values, on the CPU, and refuses what MPS refuses.

A tensor is "on the device" if its storage carries a mark. Calls pass the mark on, and such a tensor
reports the device mps. So autograd, optimisers and Lightning run as they are.
"""

from contextlib import contextmanager
from functools import cache
from pathlib import Path
from unittest import mock

import pytorch_lightning.accelerators
import torch
import torchgen
import yaml
from torch import Tensor
from torch.overrides import TorchFunctionMode
from torch.utils._python_dispatch import TorchDispatchMode
from torch.utils._pytree import tree_map_only

MPS = torch.device("mps", 0)
OPERATION_TABLE = Path(torchgen.__file__).parent / "packaged/ATen/native/native_functions.yaml"
_ANSWERS = {Tensor.device: MPS, Tensor.is_cpu: False, Tensor.is_mps: True}
_TO_NUMPY = ("numpy", "__array__")
_READ_BACK = ("item", "tolist", "__bool__", "__int__", "__float__", "__index__", "cpu", "nonzero", "equal")
_TAKE_ANY_DEVICE = ("copy_", "__set__", "_has_compatible_shallow_copy_type", "__deepcopy__", "module_load")


@cache
def _lacking():
    """The operations that have no MPS kernel in the installed PyTorch's own table."""
    entries = yaml.load(OPERATION_TABLE.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    table = {entry["func"].partition("(")[0]: entry for entry in entries}

    def has_kernel(entry):
        keys = [key for group in entry.get("dispatch", ()) for key in group.split(", ")]
        if "structured_delegate" in entry:
            return "MPS" in keys or has_kernel(table[entry["structured_delegate"]])
        return not keys or any(key == "MPS" or key.startswith("Composite") for key in keys)

    return {name for name, entry in table.items() if not has_kernel(entry)}


def _refusal(name, arguments):
    """Why MPS fails here. Those limits that the table does not show are PyTorch 2.6's."""
    if name in _lacking() or name in ("grid_sampler_2d_backward", "_upsample_bilinear2d_aa"):
        return "has no kernel"
    if name == "grid_sampler_2d" and (arguments[2] == 2 or arguments[3] == 1):
        return "has neither bicubic interpolation nor border padding"
    if name == "_adaptive_avg_pool2d" and any(
        max(sizes) % min(sizes) for sizes in zip(arguments[0].shape[-2:], arguments[1], strict=True)
    ):
        return "needs sizes that divide"


def is_on_device(tensor):
    return getattr(tensor.untyped_storage(), "on_stand_in", False)


def _marked(tensor):
    if tensor.dtype in (torch.float64, torch.complex128):
        raise TypeError("MPS has no float64.")
    tensor.untyped_storage().on_stand_in = True
    return tensor


def _tensors_in(value):
    if isinstance(value, list | tuple):
        return [tensor for item in value for tensor in _tensors_in(item)]
    return [value] if isinstance(value, Tensor) else []


def _names_device(value):
    return isinstance(value, str | torch.device) and str(value).startswith("mps")


def _moved(tensor, *arguments, **options):
    """`Tensor.to`."""
    targets = [x for x in (*arguments, *options.values()) if isinstance(x, Tensor | str | torch.device)]
    goes = is_on_device(tensor)
    if targets:
        goes = is_on_device(targets[0]) if isinstance(targets[0], Tensor) else _names_device(targets[0])
    arguments, options = tree_map_only((str, torch.device), lambda _: "cpu", (arguments, options))
    result = tensor.to(*arguments, **options)
    if result is tensor and goes != is_on_device(tensor):
        result = tensor.clone()
    return _marked(result) if goes else result


class StandIn(TorchFunctionMode):
    """Attributes: `read_backs`, how often the host waited for the device; `calls`, how many ran on it."""

    def __init__(self):
        super().__init__()
        self.read_backs = self.calls = 0
        self.is_running = False

    def __torch_function__(self, function, types, arguments=(), options=None):
        options, name = dict(options or {}), getattr(function, "__name__", "")
        tensors = _tensors_in([*arguments, *options.values()])
        on_device = any(map(is_on_device, tensors))
        self.read_backs += on_device and name in _READ_BACK
        if name in ("to", "type_as", "cpu"):
            return _moved(*arguments, **options) if name != "cpu" else _moved(arguments[0], "cpu")
        if name == "_parse_to":
            return function(*arguments, **options)
        if options.get("device") is not None and name != "device":
            on_device = _names_device(options["device"])
            if on_device:
                options["device"] = "cpu"
            tensors = []
        if not on_device:
            return function(*arguments, **options)
        if name == "__get__" and function.__self__ in _ANSWERS:
            return _ANSWERS[function.__self__]
        if name in _TO_NUMPY:
            if not options.get("force"):
                raise TypeError("Cannot convert an MPS tensor to NumPy.")
            return function(*arguments, **options)
        self._refuse_mixing(name, arguments, tensors)
        self.calls += 1
        self.is_running = True
        try:
            result = function(*arguments, **options)
        finally:
            self.is_running = False
        if name != "copy_":
            for tensor in _tensors_in(result):
                _marked(tensor)
        return result

    def _refuse_mixing(self, name, arguments, tensors):
        if name in ("__getitem__", "__setitem__"):  # indices may stay on the CPU
            tensors = [arguments[0], *(x for x in arguments[2:] if isinstance(x, Tensor))]
            strays = not is_on_device(arguments[0])
        else:
            strays = False
        if strays or (name not in _TAKE_ANY_DEVICE and any(x.ndim and not is_on_device(x) for x in tensors)):
            raise RuntimeError(f"{name} got tensors on both MPS and the CPU.")


class _Kernels(TorchDispatchMode):
    def __init__(self, device):
        super().__init__()
        self.device = device

    def __torch_dispatch__(self, operation, types, arguments=(), options=None):
        name = operation.name().removeprefix("aten::")
        if self.device.is_running and (reason := _refusal(name, arguments)):
            raise NotImplementedError(f"On MPS, {name} {reason}.")
        with torch._C.DisableTorchFunction():
            return operation(*arguments, **(options or {}))


@contextmanager
def apple_gpu():
    """Inside, PyTorch and Lightning find an MPS device, and no CUDA one."""
    device = StandIn()
    with (
        mock.patch.object(torch.backends.mps, "is_available", lambda: True),
        mock.patch.object(torch.cuda, "is_available", lambda: False),
        mock.patch.object(pytorch_lightning.accelerators.MPSAccelerator, "is_available", lambda *_: True),
        mock.patch("lightning_fabric.accelerators.mps.MPSAccelerator.is_available", lambda *_: True),
        device,
        _Kernels(device),
    ):
        yield device
