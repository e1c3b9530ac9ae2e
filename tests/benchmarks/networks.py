"""The comparisons of `vector`, on measurements in the folder that LSIIR_MEASUREMENTS names."""

import os
from pathlib import Path

import numpy as np
import skrf

from .report import Unavailable
from .vector import entry, several, single, tabulated

FILES = "190ghz_tx_measured.S2P", "Agilent_E5071B.s4p", "cst_example_4ports.s4p", "eis_battery.csv"
PATHS = [Path(os.environ.get("LSIIR_MEASUREMENTS", ""), name) for name in FILES]


def measured():
    """Those of the three networks that are there."""
    named = zip(("190 GHz", "Agilent", "CST"), PATHS)
    return {name: skrf.Network(str(path)) for name, path in named if path.is_file()}


def run(only):
    if not all(path.is_file() for path in PATHS):
        raise Unavailable(f"set LSIIR_MEASUREMENTS to a folder that holds {', '.join(FILES)}")
    transmitter, agilent, cst = measured().values()
    hertz, real, imag = np.loadtxt(PATHS[3], delimiter=",").T
    entries = [
        entry(single, "190 GHz S21", 2 * np.pi * transmitter.f, transmitter.s[:, 1, 0], 12),
        entry(single, "Battery", 2 * np.pi * hertz, real + 1j * imag, 6),
        entry(single, "Agilent S11", 2 * np.pi * agilent.f, agilent.s[:, 0, 0], 40),
        entry(several, "Agilent", agilent, 57),
        entry(several, "Agilent", agilent, 80, race=False),
        entry(several, "190 GHz", transmitter, 12, race=False),
        entry(several, "CST", cst, 30, race=False),
    ]
    return tabulated(entries, only)
