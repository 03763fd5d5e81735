from collections.abc import Callable

__version__: str

def solve(
    times: list[str],
    name_of: Callable[[int], object],
    machines: int,
    objective: str,
    time_limit: float,
    decimals: int | None,
) -> tuple[str, list[str]]: ...
def verify(line: str) -> None: ...
