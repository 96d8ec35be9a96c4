"""Elementary functions as polynomials, which vectorise where library calls do not.

Each takes numbers or lanes. The stated errors are checked by tests.
"""

import math

from aerosim.numerics.jit import inline
from aerosim.numerics.vectors import Lanes, copysign, floor, maximum, minimum, sqrt, where

_TERM = tuple(1 / math.factorial(n) for n in range(16))


@inline
def atan2(y: Lanes, x: Lanes) -> Lanes:
    """Within 5e-8 rad, and 0 at the origin. Abramowitz and Stegun, 4.4.49."""
    ratio = minimum(abs(x), abs(y)) / maximum(maximum(abs(x), abs(y)), 1e-300)
    square = ratio * ratio
    fourth = square * square
    low = 1.0 - 0.3333314528 * square + fourth * (0.1999355085 - 0.1420889944 * square)
    high = 0.1065626393 - 0.0752896400 * square
    high += fourth * (0.0429096138 - 0.0161657367 * square + 0.0028662257 * fourth)
    angle = ratio * (low + fourth * fourth * high)
    angle = where(abs(y) > abs(x), math.pi / 2 - angle, angle)
    return copysign(where(x < 0.0, math.pi - angle, angle), y)


@inline
def acos(x: Lanes) -> Lanes:
    """For x from 0 to 1, within 5e-8 rad. Abramowitz and Stegun, 4.4.46."""
    square = x * x
    low = 1.5707963050 - 0.2145988016 * x + square * (0.0889789874 - 0.0501743046 * x)
    high = 0.0308918810 - 0.0170881256 * x + square * (0.0066700901 - 0.0012624911 * x)
    return sqrt(maximum(1.0 - x, 0.0)) * (low + square * square * high)


@inline
def _fourth_power(x: Lanes) -> Lanes:
    square = x * x
    return square * square


@inline
def decay(x: Lanes) -> Lanes:
    """exp(-x) for x from 0 up, within 1e-7: the Taylor series of exp(-x/32), squared five times."""
    z = minimum(x, 32.0) * (-1 / 32)
    square = z * z
    value = 1.0 + z + square * (1 / 2 + z * (1 / 6) + square * (1 / 24 + z * (1 / 120) + square * (1 / 720)))
    return _fourth_power(_fourth_power(value * value))


@inline
def cos_quarter(x: Lanes) -> Lanes:
    """cos(x pi/2) for x from -1 to 1, within 1e-6, and exactly 0 at the ends: a truncated series."""
    square = x * x
    return (1.0 - square) * (
        1.0 + square * (-0.23370055 + square * (0.01996896 + square * (-8.9452e-4 + square * 2.41e-5)))
    )


@inline
def _doubled(sine: Lanes, cosine: Lanes) -> tuple[Lanes, Lanes]:
    return 2.0 * sine * cosine, (cosine - sine) * (cosine + sine)


@inline
def sin_cos(angle: Lanes) -> tuple[Lanes, Lanes]:
    """Within 1e-14 plus the angle's own rounding: Taylor series at a quarter of it, doubled twice."""
    x = 0.25 * (angle - 2 * math.pi * floor(angle * (0.5 / math.pi) + 0.5))
    square = x * x
    fourth = square * square
    eighth = fourth * fourth
    sine = 1.0 - square * _TERM[3] + fourth * (_TERM[5] - square * _TERM[7])
    cosine = 1.0 - square * _TERM[2] + fourth * (_TERM[4] - square * _TERM[6])
    sine += eighth * (_TERM[9] - square * _TERM[11] + fourth * (_TERM[13] - square * _TERM[15]))
    cosine += eighth * (_TERM[8] - square * _TERM[10] + fourth * (_TERM[12] - square * _TERM[14]))
    return _doubled(*_doubled(x * sine, cosine))
