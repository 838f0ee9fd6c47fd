"""The built-in effects in plain float64, written from the formulas in docs/effects.md.

`REFERENCES[name](t, duration, pixels, **arguments)` gives (n, 3) values. `arguments` are all of the effect's
parameters, parsed, under their Python names.
"""

import colorsys
import math
from itertools import pairwise, product

import numpy as np

TIME_EPSILON = 1e-7

CURVES = {
    None: lambda u: u,
    "linear": lambda u: u,
    "ease-in": lambda u: u**2,
    "ease-out": lambda u: 1 - (1 - u) ** 2,
    "ease-in-out": lambda u: 3 * u**2 - 2 * u**3,
    "sine": lambda u: (1 - math.cos(math.pi * u)) / 2,
    "exponential": lambda u: (64**u - 1) / 63,
    "logarithmic": lambda u: 1 - (64 ** (1 - u) - 1) / 63,
}

REFERENCES = {}


def reference(function):
    REFERENCES[function.__name__] = function
    return function


def cycles(t, period):
    return math.floor((t + TIME_EPSILON) / period)


def phase(t, period):
    return max(t / period - cycles(t, period), 0)


def clamp(value):
    return np.clip(value, 0, 1)


def smooth(u):
    return 3 * u**2 - 2 * u**3


def lerp(a, b, u):
    return np.asarray(a) + np.multiply.outer(u, np.subtract(b, a))


def everywhere(pixels, color):
    return np.tile(color, (len(pixels), 1))


def palette(colors, place):
    ring = np.array([*colors, colors[0]])
    return np.column_stack([np.interp(place, np.arange(len(ring)), part) for part in ring.T])


def along(pixels, direction):
    width, height = pixels.size
    radius = np.hypot((pixels.x - 0.5) * width, (pixels.y - 0.5) * height)
    x, y = pixels.x, pixels.y
    place = {"forward": x, "backward": -x, "down": y, "up": -y, "outward": radius, "inward": -radius}[
        direction
    ]
    return (place - place.min()) / np.ptp(place) if np.ptp(place) > 1e-9 else np.zeros(len(pixels))


# Björn Ottosson, "A perceptual color space for image processing".
SRGB_TO_CONES = np.array(
    [
        [0.4122214708, 0.5363325363, 0.0514459929],
        [0.2119034982, 0.6806995451, 0.1073969566],
        [0.0883024619, 0.2817188376, 0.6299787005],
    ]
)
ROOTS_TO_OKLAB = np.array(
    [
        [0.2104542553, 0.7936177850, -0.0040720468],
        [1.9779984951, -2.4285922050, 0.4505937099],
        [0.0259040371, 0.7827717662, -0.8086757660],
    ]
)


def oklab_of_linear(linear):
    return ROOTS_TO_OKLAB @ np.cbrt(SRGB_TO_CONES @ linear)


def to_oklab(color):
    return oklab_of_linear([v / 12.92 if v <= 0.04045 else ((v + 0.055) / 1.055) ** 2.4 for v in color])


def from_oklab(lab):
    linear = np.linalg.solve(SRGB_TO_CONES, np.linalg.solve(ROOTS_TO_OKLAB, lab) ** 3)
    return [12.92 * v if v <= 0.0031308 else 1.055 * v ** (1 / 2.4) - 0.055 for v in clamp(linear)]


def mix_in_hsv(a, b, u):
    (hue_a, sat_a, value_a), (hue_b, sat_b, value_b) = colorsys.rgb_to_hsv(*a), colorsys.rgb_to_hsv(*b)
    hue_a, hue_b = hue_a if sat_a else hue_b, hue_b if sat_b else hue_a
    sat_a, sat_b = sat_a if value_a else sat_b, sat_b if value_b else sat_a
    turn = (hue_b - hue_a) % 1
    if turn > 0.5 + 1e-9:
        turn -= 1
    return colorsys.hsv_to_rgb((hue_a + u * turn) % 1, lerp(sat_a, sat_b, u), lerp(value_a, value_b, u))


def scramble(bits):
    bits = np.asarray(bits, np.int64).astype(np.uint64) % 2**32
    bits = (bits ^ bits >> np.uint64(16)) * np.uint64(0x85EBCA6B) % np.uint64(2**32)
    return ((bits ^ bits >> np.uint64(13)) * np.uint64(0xC2B2AE35) % np.uint64(2**32)).astype(np.int64)


def hashed(seed, i, j, k):
    terms = zip((i, j, k), (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D), strict=True)
    bits = scramble([seed]) + sum(np.asarray(index, np.int64) * stride % 2**32 for index, stride in terms)
    return (scramble(bits) >> 8) / 2**24


def value_noise(seed, *point):
    cell = np.floor(point)
    far = smooth(point - cell)
    total = 0
    for corner in product((0, 1), repeat=3):
        side = np.array(corner)[:, None]
        total += np.where(side, far, 1 - far).prod(axis=0) * hashed(seed, *(cell + side))
    return total


@reference
def solid(t, duration, pixels, color, colors):
    colors = colors or [color or (1, 1, 1)]
    return np.array(colors, float)[np.arange(len(pixels)) % len(colors)]


@reference
def fade(t, duration, pixels, from_, to, curve):
    return everywhere(pixels, lerp(from_, to, CURVES[curve](min(t / duration, 1))))


@reference
def blink(t, duration, pixels, color, period, duty, count, rest):
    if count:
        code = count * period + (1 if rest is None else rest)
        t = phase(t, code) * code
        if cycles(t, period) >= count:
            return everywhere(pixels, (0, 0, 0))
    is_on = duty == 1 or phase(t, period) * period + TIME_EPSILON < duty * period
    return everywhere(pixels, np.multiply(color, is_on))


@reference
def pulse(t, duration, pixels, color, rise, hold, fall, rest, rest2, curve):
    lit = rise + hold + fall
    cycle = 2 * lit + rest + (rest if rest2 is None else rest2)
    now = phase(t, cycle) * cycle
    if now + TIME_EPSILON >= lit + rest:
        now = max(now - lit - rest, 0)
    if now + TIME_EPSILON < rise:
        level = CURVES[curve](now / rise)
    elif now + TIME_EPSILON < rise + hold:
        level = 1
    elif now + TIME_EPSILON < lit:
        level = CURVES[curve](clamp((lit - now) / fall))
    else:
        level = 0
    return everywhere(pixels, np.multiply(color, level))


@reference
def breathe(t, duration, pixels, color, period, curve):
    return everywhere(pixels, np.multiply(color, CURVES[curve](1 - abs(2 * phase(t, period) - 1))))


@reference
def mix(t, duration, pixels, colors, period, space):
    index, u = divmod(phase(t, period) * len(colors), 1)
    a, b = colors[int(index)], colors[(int(index) + 1) % len(colors)]
    if space == "oklab":
        return everywhere(pixels, from_oklab(lerp(to_oklab(a), to_oklab(b), u)))
    return everywhere(pixels, mix_in_hsv(a, b, u) if space == "hsv" else lerp(a, b, u))


@reference
def keyframes(t, duration, pixels, keys, loop):
    now = phase(t, keys[-1].at) * keys[-1].at if loop else t
    reached = sum(key.at <= now + TIME_EPSILON for key in keys)
    if reached in (0, len(keys)):
        return everywhere(pixels, keys[-1 if reached else 0].color)
    before, key = keys[reached - 1], keys[reached]
    u = 0 if key.curve == "step" else CURVES[key.curve](clamp((now - before.at) / (key.at - before.at)))
    return everywhere(pixels, lerp(before.color, key.color, u))


@reference
def chase(t, duration, pixels, color, step, width, tail, direction):
    n, head = len(pixels), cycles(t, step)
    i = np.arange(n)
    if direction == "bounce":
        lap = max(2 * n - 2, 1)
        behind = np.minimum((head - i) % lap, (head + i) % lap)
    else:
        behind = (head - (i if direction == "forward" else n - 1 - i)) % n
    return np.outer(clamp((width + tail - behind) / (tail + 1)), color)


@reference
def comet(t, duration, pixels, color, period, length, direction):
    n = len(pixels)
    i = np.arange(n) if direction == "forward" else np.arange(n)[::-1]
    behind = (n * phase(t, period) - i) % n
    return np.outer(clamp(np.maximum(1 - behind / max(length * n, 1), 1 - (n - behind))), color)


@reference
def rainbow(t, duration, pixels, period):
    columns = len(np.unique(pixels.x))
    sixths = 6 * ((pixels.x * (columns - 1) / columns - phase(t, period)) % 1)
    return palette([(1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 1, 1), (0, 0, 1), (1, 0, 1)], sixths)


@reference
def gradient(t, duration, pixels, colors, period, direction):
    m = len(colors)
    return palette(colors, (along(pixels, direction) * (m - 1) - (m * phase(t, period) if period else 0)) % m)


@reference
def wipe(t, duration, pixels, color, from_, period, softness, direction, curve, loop):
    period = period or (duration if duration < math.inf else 1)
    u = CURVES[curve](phase(t, period) if loop else min(t / period, 1))
    edge = max(softness, 1 / len(pixels))
    return lerp(from_, color, clamp((u * (1 + edge) - along(pixels, direction)) / edge))


@reference
def wave(t, duration, pixels, color, period, length, direction):
    turns = along(pixels, direction) / max(length, 1 / len(pixels)) - phase(t, period)
    return np.outer((1 + np.cos(2 * np.pi * turns)) / 2, color)


@reference
def twinkle(t, duration, pixels, color, colors, period, density, seed):
    colors = np.array(colors or [color or (1, 1, 1)])
    i = np.arange(len(pixels))
    carry, age = np.divmod(phase(t, period) + hashed(seed, i, 0, 0), 1)
    life = cycles(t, period) + carry
    level = smooth(1 - abs(2 * age - 1)) * (hashed(seed, i, 1, life) < density)
    choice = np.floor(hashed(seed, i, 2, life) * 4096) * len(colors) // 4096
    return level[:, None] * colors[choice.astype(int)]


@reference
def fire(t, duration, pixels, colors, period, height, direction, seed):
    n, (wide, tall) = len(pixels), pixels.size
    direction = direction or ("up" if tall else "forward")
    side, breadth, length = (pixels.x, wide, tall) if direction in ("up", "down") else (pixels.y, tall, wide)
    height = max(height, 1 / n)
    p = side * (min(5 * breadth / (length * height), n) if length else n)
    q, z = along(pixels, direction) / height, t / period
    noise = value_noise(seed, p, 2.5 * q - 2.5 * z, p / 2 + q / 2 + 1.5 * z)
    return palette(colors, (len(colors) - 1) * clamp(0.55 + 0.6 * noise - 1.15 * q))


@reference
def noise(t, duration, pixels, colors, period, size, seed):
    wide, tall = pixels.size
    patch = max(size, 1 / len(pixels)) * (max(wide, tall) or 1)
    p, q, z = pixels.x * wide / patch, pixels.y * tall / patch, t / period
    field = value_noise(seed, (2 * p - q + 2 * z) / 3, (2 * p + 2 * q - z) / 3, (2 * q - p + 2 * z) / 3)
    return palette(colors, (len(colors) - 1) * clamp(1.5 * field - 0.25))


def pitch(pixels):
    gaps = [len(np.unique(places)) - 1 for places in (pixels.x, pixels.y)]
    return max((extent / count for extent, count in zip(pixels.size, gaps, strict=True) if count), default=1)


def distances(pixels, x, y):
    return np.hypot((pixels.x - x) * pixels.size[0], (pixels.y - y) * pixels.size[1])


@reference
def bar(t, duration, pixels, fill, color, colors, direction):
    colors = colors or [color or (1, 1, 1)]
    radius = distances(pixels, 0.5, 0.5)
    ring = np.floor((radius - radius.min()) / pitch(pixels) + 0.5)
    x, y = pixels.x, pixels.y
    place = {"forward": x, "backward": -x, "down": y, "up": -y, "outward": ring, "inward": -ring}[direction]
    steps = np.unique(place)
    k, c = np.searchsorted(steps, place), len(steps)
    return palette(colors, (len(colors) - 1) * k / max(c - 1, 1)) * clamp(fill * c - k)[:, None]


# The code as a binary tree in breadth-first order: a dot goes to the left child, and a dash to the right.
MORSE_TREE = "  ETIANMSURWDKGOHVF L PJBXCYZQ  54 3É  2  +    16=/   ( 7   8 90"
MORSE = {
    sign: f"{place:b}"[1:].replace("0", ".").replace("1", "-")
    for place, sign in enumerate(MORSE_TREE)
    if sign != " "
}
# Each of these signs is two letters with no gap between them.
MORSE |= {
    sign: MORSE[first] + MORSE[second]
    for sign, first, second in [".RK", ",GW", ":OS", "?UD", "'WG", "-DU", ")KK", '"RR', "@AC"]
}


def morse_steps(text):
    """One round of `text`, with 1 for each step that is lit and 0 for each that is dark."""
    words = [[MORSE[sign] for sign in word if sign in MORSE] for word in text.upper().split()]
    return "".join(
        "000".join("0".join("1" if mark == "." else "111" for mark in code) for code in word) + "0000000"
        for word in words
        if word
    )


@reference
def morse(t, duration, pixels, text, step, color):
    steps = morse_steps(text) or "0"
    return everywhere(pixels, np.multiply(color, int(steps[cycles(t, step) % len(steps)])))


@reference
def ripple(t, duration, pixels, color, period, width, center, center_y, loop):
    d = distances(pixels, center, center_y)
    h = max(width * max(pixels.size), pitch(pixels))
    ages = [phase(t, period) + k for k in range(min(cycles(t, period) + 1, 5))] if loop else [t / period]
    levels = [smooth(clamp(1 - abs(d - (d.max() or h) * age) / h)) for age in ages]
    return np.outer(np.max(levels, axis=0), color)


def middle_and_half(times):
    return (times[0] + times[1]) / 2, (times[1] - times[0]) / 2


@reference
def random(t, duration, pixels, lit, dark, fade, color, colors, seed):
    colors = np.array(colors or [color or (1, 1, 1)])
    (a, p), (b, q) = middle_and_half(lit), middle_and_half(dark)
    cycle, i = a + b, np.arange(len(pixels))
    p, q = (math.floor(half / cycle * 2**18) * cycle / 2**18 for half in (p, q))
    now = t + TIME_EPSILON + cycle * hashed(seed, i, 0, 0)

    def switches(k):
        (u, v), (next_u, _) = (np.divmod(4096 * hashed(seed, i, 1, each), 1) for each in (k, k + 1))
        return k * cycle + p * u / 4096 + q * v, k * cycle + a + p * next_u / 4096 + q * v

    def faded(start, end):
        return clamp((now - start) / np.minimum(fade, end - start)) if fade else 1

    k = np.floor(now / cycle) + 1
    while (is_to_come := switches(k)[0] > now).any():
        k -= is_to_come
    on, off = switches(k)
    level = np.where(now < off, faded(on, off), 1 - faded(off, switches(k + 1)[0]))
    choice = np.floor(hashed(seed, i, 2, k) * 4096) * len(colors) // 4096
    return level[:, None] * colors[choice.astype(int)]


@reference
def candle(t, duration, pixels, color, depth, seed):
    i = np.arange(len(pixels))
    draught, sway, flicker = (
        value_noise(seed, i, 0 * i + j, t / seconds + hashed(seed, i, 0, 0))
        for j, seconds in [(1, 1.3), (2, 0.37), (3, 0.09)]
    )
    gust = clamp(4 * draught - 2.8)
    return np.outer(1 - depth * (0.2 * sway + 0.1 * flicker + gust * (0.15 * sway + 0.55 * flicker)), color)


@reference
def lightning(t, duration, pixels, color, every, burst, seed):
    a, p = middle_and_half(every)

    def draw(i, j, k):
        return hashed(seed, i, j, k).item()

    def start(k):
        return k * a + p * (draw(0, 0, k) - draw(0, 0, 0))

    k = cycles(t, a) + 2
    while start(k) > t + TIME_EPSILON:
        k -= 1
    length, now = min(burst * (1 + draw(0, 1, k)) / 2, start(k + 1) - start(k)), t - start(k)
    f = cycles(length, 0.08) + 1
    edges = [0, *((j + 0.7 * draw(j, 2, k)) * length / f for j in range(1, f)), length]
    for j, (first, last) in enumerate(pairwise(edges)):
        if now + TIME_EPSILON < last:
            level = (1 - 0.65 * draw(j, 3, k) if j else 1) * (1 - clamp((now - first) / (last - first))) ** 2
            return everywhere(pixels, np.multiply(color, level))
    return everywhere(pixels, (0, 0, 0))
