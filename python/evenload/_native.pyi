from collections.abc import Callable

__version__: str

def solve(
    times: list[str],
    name_of: Callable[[int], object],
    setting: tuple[int | None, str],
    objective: str,
    limits: tuple[float, int, int | None],
    decimals: int | None,
) -> tuple[str, list[str]]: ...
def verify(line: str, effort: int) -> None: ...
