"""The kinds of value that cross the C ABI (see cpp/abi/abi.h)."""

from enum import Enum


class Kind(Enum):
    """Each value is the C type. Arrays are ``array("i")`` or ``array("d")``.

    The core writes only to the ``OUT`` kinds, whose former contents it can also read.
    """

    VOID = "void"
    INT = "int32_t"
    DOUBLE = "double"
    HANDLE = "Handle*"
    INTS = "const int32_t*"
    DOUBLES = "const double*"
    OUT_INTS = "int32_t*"
    OUT_DOUBLES = "double*"


TYPECODES = {Kind.INTS: "i", Kind.OUT_INTS: "i", Kind.DOUBLES: "d", Kind.OUT_DOUBLES: "d"}
