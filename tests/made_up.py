"""Made-up test series, and textbook factors, for the tests of the predictive model."""

import math

import numpy as np
from scipy import stats
from support import quick, singles

from pdldr_core import Sequence, Specimen, Study
from pdldr_core.common.progress import SILENT
from pdldr_core.fitting.inputs import study_lives
from pdldr_core.fitting.pair import Pair
from pdldr_core.predictive.model import PredictiveModel, draw_part_lives
from pdldr_core.predictive.study_posteriors import LifePosteriors
from pdldr_core.rules import RULES


def lognormal_lives(median, deviation, size, seed=0):
    return median * np.random.default_rng(seed).lognormal(0, deviation, size)


def typical(median, size, deviation=0.2):
    return median * np.exp(deviation * stats.norm.ppf((np.arange(size) + 0.5) / size))


def series(first, second, n1=(0,), extra=(), samples=2**17, **fields):
    tests = (*singles({400: first, 300: second}), *extra)
    return quick(Study(specimens=tests, sequence=Sequence(first=400, second=300, n1=n1), **fields), samples=samples)


def tolerance_factor(size, reliability, confidence):
    return stats.nct.ppf(confidence, size - 1, stats.norm.ppf(reliability) * math.sqrt(size)) / math.sqrt(size)


def two_level_tests(n1, lives, runout=False, first=400.0, second=300.0):
    return [Specimen(first, float(n1), second, float(life), runout) for life in lives]


def model_of(study, rule="dldr"):
    pair = Pair(study.sequence.first, study.sequence.second)
    return PredictiveModel(RULES[rule], draw_part_lives(LifePosteriors(study_lives(study)), pair), SILENT)
