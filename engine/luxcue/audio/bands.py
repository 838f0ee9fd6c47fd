"""The bands of frequencies that can move the light."""

NAMED_BANDS = {"level": (30, 20_000), "bass": (30, 250), "mid": (250, 4000), "treble": (4000, 20_000)}
"""The lowest and the highest frequency of each, in hertz."""

SPECTRUM_BANDS = 16
SPECTRUM_HZ = (40, 16_000)
"""The spectrum's bands divide this range by equal ratios."""
