"""The S-N models. To add one, write its module, register it here, and add its key to `study.CurveModel`.

One whose lives the knee model's equations do not give also needs its case in `any_model`.
"""

from pdldr_core.fitting.sn_models.base import SNModel
from pdldr_core.fitting.sn_models.knee import KNEE
from pdldr_core.fitting.sn_models.line import LINE
from pdldr_core.fitting.sn_models.random_limit import RANDOM_LIMIT

MODELS: dict[str, SNModel] = {model.key: model for model in (LINE, KNEE, RANDOM_LIMIT)}
