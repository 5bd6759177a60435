# What mypy should take Cython's pure-Python names for; Cython ships no types for them.
import builtins
from typing import Any, Generic, TypeAlias, TypeVar

_T = TypeVar("_T")

int: TypeAlias = builtins.int
uint: TypeAlias = builtins.int
long: TypeAlias = builtins.int
longlong: TypeAlias = builtins.int
size_t: TypeAlias = builtins.int
Py_ssize_t: TypeAlias = builtins.int
uchar: TypeAlias = builtins.int
bint: TypeAlias = builtins.int
float: TypeAlias = builtins.float
double: TypeAlias = builtins.float
char: TypeAlias = Any
Py_UCS4: TypeAlias = Any
void: TypeAlias = None
p_char: TypeAlias = Any
p_const_char: TypeAlias = Any
p_const_int: TypeAlias = Any
NULL: Any

class pointer(Any, Generic[_T]): ...  # type: ignore[misc]

def cfunc(function: _T) -> _T: ...
def ccall(function: _T) -> _T: ...
def cclass(cls: _T) -> _T: ...
def final(cls: _T) -> _T: ...
def inline(function: _T) -> _T: ...
def exceptval(*, check: bool) -> _Decorator: ...
def declare(type: Any, value: Any = ...) -> Any: ...
def cast(type: Any, value: Any) -> Any: ...
def sizeof(type: Any) -> builtins.int: ...
def address(value: Any) -> Any: ...

class _Decorator:
    def __call__(self, function: _T) -> _T: ...
