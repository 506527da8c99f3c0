"""Penalised smooths in R."""

from analysis.models.spec import PartName
from analysis.report.r_script.formulas import Formulas


class Smooths:
    as_random = False

    def __init__(
        self, formulas: Formulas, part: PartName, gam_family: str = "", restricted: bool = False, rows: str = ""
    ):
        self.formulas, self.part = formulas, part

    def __bool__(self) -> bool:
        return False

    def setup(self) -> str:
        return ""

    def variance_map(self, name: str) -> str:
        return ""

    def glmm_formula(self, response: str, offset: str = "") -> str:
        return f"{response} ~ {self.formulas.fixed(self.part)}{self.formulas.random(self.part)}{offset}".strip()
