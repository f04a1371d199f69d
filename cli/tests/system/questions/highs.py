"""Solves integer programs with HiGHS, and prints each one's optimum and set. Usage: highs.py FILE.lp..."""

import json
import re
import sys
from pathlib import Path

import highspy


def solve(path: str) -> dict[str, object]:
    solver = highspy.Highs()
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    assert solver.readModel(path) == highspy.HighsStatus.kOk, path
    solver.run()
    assert solver.getModelStatus() == highspy.HighsModelStatus.kOptimal, path
    values = dict(zip(solver.getLp().col_names_, solver.getSolution().col_value, strict=True))
    text = Path(path).read_text()
    names = dict(re.findall(r'^\\ (x\d+_0|c\d+) "(.*)"$', text, re.MULTILINE))
    offers = re.findall(r"^\\ (b\d+) = 1 buys a boost of (\S+) for node (\d+)$", text, re.MULTILINE)
    chosen = ["node,boost", *(f"{name}," for variable, name in names.items() if values[variable] > 0.5)]
    chosen += [f"{names[f'x{node}_0']},{boost}" for variable, boost, node in offers if values[variable] > 0.5]
    return {"optimum": solver.getObjectiveValue(), "set": "\n".join(chosen)}


if __name__ == "__main__":
    print(json.dumps([solve(path) for path in sys.argv[1:]]))
