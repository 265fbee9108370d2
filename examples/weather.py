"""Generates a year of hourly weather for a temperate place: python3 examples/weather.py > examples/weather.csv"""

import math
import random
from datetime import datetime, timedelta

chance = random.Random(1)
spell = 0.0  # warm and cold spells, which last a few days
print("time,air temperature (C)")
for hour in range(365 * 24 + 1):
    spell = 0.99 * spell + chance.gauss(0, 0.45)
    season = -math.cos(2 * math.pi * (hour / 24 - 15) / 365)
    daily = math.cos(2 * math.pi * (hour - 15) / 24)
    print(f"{datetime(2025, 1, 1) + timedelta(hours=hour):%Y-%m-%d %H:%M},{10 + 9 * season + (3.5 + 1.5 * season) * daily + spell:.1f}")
