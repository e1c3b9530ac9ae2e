import subprocess
import sys
from pathlib import Path

import lsiir_core


def test_import_loads_no_slow_library():
    code = "import sys, lsiir_core; print(*sys.modules)"
    root = Path(lsiir_core.__file__).parents[1]
    loaded = subprocess.check_output([sys.executable, "-c", code], cwd=root, text=True).split()
    assert "scipy" in loaded
    assert not {"matplotlib", "ipywidgets"} & set(loaded)
    assert not {"scipy.linalg", "scipy.signal", "scipy.optimize", "scipy.interpolate"} & set(loaded)


def test_every_public_name_is_documented():
    assert all(getattr(lsiir_core, name).__doc__ for name in lsiir_core.__all__)
