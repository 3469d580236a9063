from .analysis.solution import Solution as Solution
from .bayes.distribution import DSGE as DSGE
from .bayes.estimate import estimate as estimate
from .bayes.hamiltonian import HamiltonianKernel as HamiltonianKernel
from .bayes.inverse_gamma import InvGamma1 as InvGamma1
from .bayes.priors import declare_priors as declare_priors
from .bayes.random_walk import RandomWalk as RandomWalk
from .bayes.summary import summary as summary
from .core.likelihood import Likelihood as Likelihood
from .diagnosis.findings import Diagnosis as Diagnosis
from .errors import DataError as DataError
from .errors import DSGEError as DSGEError
from .errors import DSGEWarning as DSGEWarning
from .errors import ModelFileError as ModelFileError
from .errors import SolutionError as SolutionError
from .io import read_data as read_data
from .io import transform as transform
from .model import Model as Model
from .model import load as load

__version__: str
