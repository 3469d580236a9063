"""Why a kernel gave no result."""

from enum import IntEnum


class Status(IntEnum):
    OK = 0
    NO_STEADY_STATE = 1
    NOT_FINITE = 2
    NOT_A_COVARIANCE = 3
    SINGULAR_SYSTEM = 4
    INDETERMINATE = 5
    EXPLOSIVE = 6
    RANK_CONDITION = 7
    QZ_FAILED = 8
    NOT_STATIONARY = 9
    SINGULAR_FILTER = 10
    RESTRICTED = 11
