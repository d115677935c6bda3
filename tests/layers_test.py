"""Each folder includes only its own headers and those of the folders that docs/development.md puts under it."""
import re
import sys
from pathlib import Path

BASE, BREP, SHOP, NC = "recognition/base", "recognition/brep", "planning/shop", "planning/nc"
PLANNER = [BASE, BREP, SHOP, NC, "dimensioning", "planning/toolpaths", "planning/access", "planning/drawing", "planning"]
OPERATIONS = [*PLANNER, "planning/operations"]
MAY_INCLUDE = {
    BASE: [], BREP: [BASE], SHOP: [BASE], NC: [BASE, SHOP],
    "planning/simulation": [BASE, BREP, SHOP, NC],
    "planning/toolpaths": [BASE, BREP, SHOP, NC],
    "planning/access": [BASE, BREP, SHOP, "dimensioning", "planning/toolpaths"],
    "planning/drawing": PLANNER,
    "planning/operations": PLANNER,
    "planning/workholding": PLANNER,
    "planning/pricing": PLANNER,
    "planning/estimate": OPERATIONS,
    "planning/services": OPERATIONS,
    "planning/blanks": [*OPERATIONS, "planning/services", "planning/workholding"],
    "planning/routes": [*OPERATIONS, "planning/estimate", "planning/workholding", "planning/services", "planning/blanks"],
}

root = Path(sys.argv[1])
wrong = []
for folder, allowed in MAY_INCLUDE.items():
    files = sorted((root / folder).glob("*.[ch]*"))
    assert files, folder
    for file in files:
        for header in re.findall(r'#include "(.*)"', file.read_text()):
            if str(Path(header).parent) not in [folder, *allowed]:
                wrong.append(f"{file.relative_to(root)} includes {header}")
sys.exit("\n".join(wrong) or 0)
