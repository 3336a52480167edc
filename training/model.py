"""The network: a U-Net whose coarse levels close round the hole, and see the opposite wall."""

import math
from itertools import pairwise

import torch
from torch import Tensor, nn
from torch.nn import functional

from fmi.network.names import Name

WIDTHS = 16, 32, 48, 64, 80  # channels at a half, a quarter, ... a 32nd of the input's size
_INPUTS = 4


class Conv(nn.Module):
    """Its weights are one matrix, as the Muon optimiser wants them. `closed` joins the image's two edges."""

    def __init__(
        self, before: int, after: int, size: int = 3, stride: int = 1, *, closed: bool = False, gain: float = 1
    ):
        super().__init__()
        self.size, self.stride, self.closed = size, stride, closed
        self.weight = nn.Parameter(torch.randn(after, size * size * before) * gain * math.sqrt(2 / before) / size)
        self.bias = nn.Parameter(torch.zeros(after))

    def forward(self, x: Tensor) -> Tensor:
        kernel = self.weight.view(len(self.weight), self.size, self.size, -1).permute(0, 3, 1, 2)
        spare = (self.size - 1) // 2
        if self.closed:
            return functional.conv2d(wrapped(x, spare), kernel, self.bias, self.stride, (spare, 0))
        return functional.conv2d(x, kernel, self.bias, self.stride, spare)


def wrapped(x: Tensor, columns: int) -> Tensor:
    return torch.cat([x[..., -columns:], x, x[..., :columns]], dim=3) if columns else x


class Block(nn.Module):
    def __init__(self, width: int, *, closed: bool = False) -> None:
        super().__init__()
        self.first, self.second = Conv(width, width, closed=closed), Conv(width, width, closed=closed, gain=0.2)

    def forward(self, x: Tensor) -> Tensor:
        return (x + self.second(self.first(x).relu_())).relu_()


class Round(nn.Module):
    """Tells each place what faces it across the hole, and what its row holds on average."""

    def __init__(self, width: int) -> None:
        super().__init__()
        self.mix, self.back = Conv(3 * width, width, 1), Conv(width, width, 1, gain=0.2)

    def forward(self, x: Tensor) -> Tensor:
        half = x.shape[3] // 2
        opposite = torch.cat([x[..., half:], x[..., :half]], dim=3)
        seen = torch.cat([x, opposite, x.mean(dim=3, keepdim=True).expand_as(x)], dim=1)
        return x + self.back(self.mix(seen).relu_())


class Steady(nn.Module):
    """Scales each place's features to one size. Without it the coarsest level grows until it is switched off."""

    def forward(self, x: Tensor) -> Tensor:
        return x * (x.square().mean(dim=1, keepdim=True) + 1e-3).rsqrt()


class Namer(nn.Module):
    """From `fmi.network.inputs.channels` to two sets of logits, whose sum is that of each `Name`.

    The first has the four pixels of every 2 by 2 cell. The second says what each 8 by 8 cell holds, and teaches the
    coarse levels what only they can see: that a line has a twin, or that a whole pad is blurred.

    Closing every convolution is slow, so the two fine levels are given a `margin` of columns from across the seam.
    Training does without.
    """

    def __init__(self) -> None:
        super().__init__()
        half, quarter, eighth, sixteenth, coarsest = WIDTHS
        self.stem = nn.Sequential(Conv(_INPUTS, half, 4, 2), nn.ReLU(True), Conv(half, half), nn.ReLU(True))
        self.down4 = nn.Sequential(Conv(half, quarter, 2, 2), nn.ReLU(True), Block(quarter))
        self.down8 = nn.Sequential(Conv(quarter, eighth, 2, 2), nn.ReLU(True), Block(eighth, closed=True))
        self.down16 = nn.Sequential(
            Conv(eighth, sixteenth, 2, 2), nn.ReLU(True), Block(sixteenth, closed=True), Round(sixteenth)
        )
        self.down32 = nn.Sequential(
            Conv(sixteenth, coarsest, 2, 2),
            Steady(),
            Block(coarsest, closed=True),
            Round(coarsest),
            Steady(),
            Block(coarsest, closed=True),
            Steady(),
        )
        self.narrow = nn.ModuleList(Conv(wide, narrow, 1, gain=0.5) for narrow, wide in pairwise(WIDTHS))
        self.up16 = nn.Sequential(Round(sixteenth), Block(sixteenth, closed=True))
        self.up8, self.up4 = Block(eighth, closed=True), Block(quarter)
        self.up2 = Block(half)
        self.head = Conv(half, 4 * len(Name), 1, gain=0.1)
        self.context = Conv(eighth, len(Name), 1, gain=0.1)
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
        x = self.head(self.up2(half + self._raised(x, 0)))
        return x[..., margin // 2 : -margin // 2] if margin else x, context

    def _raised(self, x: Tensor, level: int) -> Tensor:
        return functional.interpolate(self.narrow[level](x), scale_factor=2.0, mode="nearest")
