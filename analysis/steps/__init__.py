"""Filters and derived columns. To add one, write its class and list it here."""

from analysis.steps.bag_limit import BagLimit
from analysis.steps.base import Step
from analysis.steps.dates import DatePart, MakeDate
from analysis.steps.derived import EffortHours, Formula, GroupStat
from analysis.steps.guild import Guild
from analysis.steps.levels import Bin, MapValues
from analysis.steps.outliers import TrimUpper
from analysis.steps.sets import SumSets
from analysis.steps.stephens_maccall import StephensMacCall
from analysis.steps.values import DropDuplicates, DropMissing, DropPeriods, DropValues, KeepRange, KeepValues
from analysis.steps.vessels import CoreVessels, MinVesselTrips, VesselPositiveShare

STEPS: tuple[type[Step], ...] = (
    KeepValues,
    DropValues,
    KeepRange,
    TrimUpper,
    DropPeriods,
    MinVesselTrips,
    CoreVessels,
    VesselPositiveShare,
    StephensMacCall,
    Guild,
    BagLimit,
    DropMissing,
    DropDuplicates,
    SumSets,
    MapValues,
    Bin,
    EffortHours,
    Formula,
    GroupStat,
    DatePart,
    MakeDate,
)
