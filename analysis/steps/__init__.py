"""Filters and derived columns. To add one, write its class and list it here."""

from analysis.steps.bag_limit import BagLimit
from analysis.steps.base import Step
from analysis.steps.blanks import FillBlanks
from analysis.steps.cluster import DropFromPeriod
from analysis.steps.dates import DatePart, MakeDate
from analysis.steps.derived import EffortHours, GroupStat
from analysis.steps.formulas import ByCondition, Formula, KeepWhere
from analysis.steps.guild import Guild
from analysis.steps.levels import Bin, MapValues
from analysis.steps.lookup import Join
from analysis.steps.outliers import TrimUpper
from analysis.steps.polygons import KeepPolygon, PolygonFactor
from analysis.steps.positions import ConvertPositions, PlausiblePositions
from analysis.steps.sets import SumSets
from analysis.steps.stephens_maccall import StephensMacCall
from analysis.steps.targeting import KeepClusters, TargetingClusters
from analysis.steps.values import DropDuplicates, DropMissing, DropPeriods, DropValues, KeepRange, KeepValues
from analysis.steps.vessels import CoreVessels, MinVesselTrips, MinVesselYears, VesselPositiveShare

STEPS: tuple[type[Step], ...] = (
    KeepValues,
    DropValues,
    KeepRange,
    KeepWhere,
    TrimUpper,
    DropPeriods,
    DropFromPeriod,
    KeepPolygon,
    PlausiblePositions,
    MinVesselTrips,
    MinVesselYears,
    CoreVessels,
    VesselPositiveShare,
    StephensMacCall,
    Guild,
    KeepClusters,
    BagLimit,
    DropMissing,
    DropDuplicates,
    SumSets,
    FillBlanks,
    Join,
    ConvertPositions,
    MapValues,
    Bin,
    PolygonFactor,
    EffortHours,
    ByCondition,
    Formula,
    GroupStat,
    DatePart,
    MakeDate,
    TargetingClusters,
)
