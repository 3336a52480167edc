"""The network: a U-Net whose coarse levels close round the hole, and see the opposite wall.

A wall in a mirror, or upside down, is classed exactly as the wall itself, so one pass is enough. For that, half of the
features do not care how the wall is reflected, the others come in fours that a reflection swaps, and every kernel is
held to that symmetry (a group convolution).
"""

import math
from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional

from fmi.segmentation.classes import PixelClass

WIDTHS = 16, 32, 64, 80, 96  # channels at a half, a quarter, ... a 32nd of the input's size
_INPUTS = 4
_SWAPPED = {"none": [False], "half": [False, True], "all": [True]}  # which fours of channels a reflection swaps


class Conv(nn.Module):
    """Its weights are one matrix, as the Muon optimiser wants them.

    `closed` joins the image's two edges. `swapped` says which of its inputs and outputs a reflection swaps.
    """

    def __init__(
        self, before: int, after: int, size: int = 3, stride: int = 1, *, closed: bool = False, gain: float = 1,
        swapped: tuple[str, str] = ("half", "half"),
    ) -> None:  # fmt: skip
        super().__init__()
        self.size, self.stride, self.closed = size, stride, closed
        self.weight = nn.Parameter(torch.randn(after, size * size * before))
        self.bias = nn.Parameter(torch.zeros(after))
        place, self._reflections = torch.arange(self.weight.numel()).view(after, size, size, before), []
        for axis, bit in ((1, 2), (2, 1)):  # upside down, and in a mirror
            inputs, outputs = (_reflected(*side, bit) for side in zip((before, after), swapped, strict=True))
            self._reflections.append((place[outputs][..., inputs].flip(axis).flatten(), outputs))
        self.symmetrise(self.weight.data, self.bias.data)
        self.weight.data *= gain * math.sqrt(2 / before) / size / self.weight.data.std()

    def symmetrise(self, weight: Tensor, bias: Tensor) -> None:
        """Average its weights, or their gradients, with their reflections."""
        for pair in self._reflections:
            for part, reflected in zip((weight.view(-1), bias), pair, strict=True):
                part.lerp_(part.index_select(0, reflected), 0.5)

    def forward(self, x: Tensor) -> Tensor:
        kernel = self.weight.view(len(self.weight), self.size, self.size, -1).permute(0, 3, 1, 2)
        spare = (self.size - 1) // 2
        if self.closed:
            return functional.conv2d(
                _Closed.apply(x) if self.training else wrapped(x, 1), kernel, self.bias, self.stride, (spare, 0)
            )
        return functional.conv2d(x, kernel, self.bias, self.stride, spare)


def _reflected(channels: int, swapped: str, bit: int) -> Tensor:
    """The channel that each becomes."""
    channel, pattern = torch.arange(channels), torch.tensor(_SWAPPED[swapped])
    return channel ^ (bit * pattern[channel // 4 % len(pattern)])


def wrapped(x: Tensor, columns: int) -> Tensor:
    return torch.cat([x[..., -columns:], x, x[..., :columns]], dim=3) if columns else x


class _Closed(torch.autograd.Function):
    """`wrapped` by one column, with a gradient that makes no copies of the whole."""

    @staticmethod
    def forward(ctx: object, x: Tensor) -> Tensor:
        return wrapped(x, 1)

    @staticmethod
    def backward(ctx: object, wide: Tensor) -> Tensor:
        own = wide[..., 1:-1].clone(memory_format=torch.channels_last)
        own[..., 0] += wide[..., -1]
        own[..., -1] += wide[..., 0]
        return own


class Block(nn.Module):
    def __init__(self, width: int, *, closed: bool = False) -> None:
        super().__init__()
        self.first, self.second = Conv(width, width, closed=closed), Conv(width, width, closed=closed, gain=0.2)

    def forward(self, x: Tensor) -> Tensor:
        return (x + self.second(self.first(x).relu_())).relu_()


class Across(nn.Module):
    """Tells each place what faces it across the hole, and what its row holds on average. It has so many `columns`."""

    def __init__(self, width: int, columns: int) -> None:
        super().__init__()
        self.mix, self.back = Conv(3 * width, width, 1), Conv(width, width, 1, gain=0.2)
        self.turns = sorted({columns // 2, (columns + 1) // 2})  # two, if no column lies exactly opposite

    def forward(self, x: Tensor) -> Tensor:
        first, *other = (torch.cat([x[..., turn:], x[..., :turn]], dim=3) for turn in self.turns)
        seen = torch.cat([x, sum(other, first), x.mean(dim=3, keepdim=True).expand_as(x)], dim=1)
        return x + self.back(self.mix(seen).relu_())


class RMSNorm(nn.Module):
    """Scales each place's features to one size. Without it the coarsest level grows until it is switched off."""

    def forward(self, x: Tensor) -> Tensor:
        return x * (x.square().mean(dim=1, keepdim=True) + 1e-3).rsqrt()


class UNet(nn.Module):
    """From `fmi.segmentation.inputs.channels` to two sets of logits, whose sum is that of each `PixelClass`.

    The first has the four pixels of every 2 by 2 cell. The second says what each 8 by 8 cell holds, and teaches the
    coarse levels what only they can see: that a line has a twin, or that a whole pad is blurred.

    Closing every convolution is slow, so the two fine levels are given a `margin` of columns from across the seam.
    Training does without.
    """

    def __init__(self, columns: int) -> None:
        super().__init__()
        half, quarter, eighth, sixteenth, coarsest = WIDTHS
        first = Conv(_INPUTS, half, 4, 2, swapped=("none", "half"))
        self.stem = nn.Sequential(first, nn.ReLU(True), Conv(half, half), nn.ReLU(True))
        self.down4 = nn.Sequential(Conv(half, quarter, 2, 2), nn.ReLU(True), Block(quarter))
        self.down8 = nn.Sequential(Conv(quarter, eighth, 2, 2), nn.ReLU(True), Block(eighth, closed=True))
        self.down16 = nn.Sequential(
            Conv(eighth, sixteenth, 2, 2),
            nn.ReLU(True),
            Block(sixteenth, closed=True),
            Across(sixteenth, columns // 16),
        )
        self.down32 = nn.Sequential(
            Conv(sixteenth, coarsest, 2, 2),
            RMSNorm(),
            Block(coarsest, closed=True),
            Across(coarsest, columns // 32),
            RMSNorm(),
            Block(coarsest, closed=True),
            RMSNorm(),
        )
        self.narrow = nn.ModuleList(Conv(wide, narrow, 1, gain=0.5) for narrow, wide in pairwise(WIDTHS))
        self.up16 = nn.Sequential(Across(sixteenth, columns // 16), Block(sixteenth, closed=True))
        self.up8, self.up4, self.up2 = Block(eighth, closed=True), Block(quarter), Block(half)
        # A cell's four pixels are each other's reflections.
        self.head = Conv(half, 4 * len(PixelClass), 1, gain=0.1, swapped=("half", "all"))
        self.context = Conv(eighth, len(PixelClass), 1, gain=0.1, swapped=("half", "none"))
        with torch.no_grad():
            self.narrow[-1].weight.mul_(0.05)  # the coarsest level joins in as it learns
            self.context.bias[1:] = -3  # most of any wall is matrix

    def forward(self, x: Tensor, margin: int = 0) -> tuple[Tensor, Tensor]:
        half = self.stem(wrapped(x, margin))
        quarter = self.down4(half)
        eighth = self.down8(quarter[..., margin // 4 : -margin // 4] if margin else quarter)
        sixteenth = self.down16(eighth)
        x = self.up16(sixteenth + self._raised(self.down32(sixteenth), 3))
        x = self.up8(eighth + self._raised(x, 2))
        context = self.context(x)
        x = self.up4(quarter + self._raised(wrapped(x, margin // 8), 1))
        x = self.up2(half + self._raised(x, 0))
        if self.training:  # by symmetry, the first pixel of each cell teaches the other three
            return functional.conv2d(x, self.head.weight[::4, :, None, None], self.head.bias[::4]), context
        x = self.head(x)
        return x[..., margin // 2 : -margin // 2] if margin else x, context

    def symmetrise(self, *, gradients: bool = False) -> None:
        for layer in self.modules():
            if isinstance(layer, Conv):
                layer.symmetrise(*(part.grad if gradients else part.data for part in (layer.weight, layer.bias)))

    def _raised(self, x: Tensor, level: int) -> Tensor:
        return functional.interpolate(self.narrow[level](x), scale_factor=2.0, mode="nearest")
