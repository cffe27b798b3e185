"""Lists of numbers as people type them."""

import math

_MAX_LENGTH = 1000


def parse_numbers(text: str) -> list[float]:
    """Read "0,10,20", or a range "start:step:stop" that includes its end as in MATLAB.

    >>> parse_numbers("0:5:15")
    [0.0, 5.0, 10.0, 15.0]
    """
    ranged = ":" in text
    try:
        numbers = [float(part) for part in text.split(":" if ranged else ",")]
    except ValueError:
        numbers = []
    if not numbers or not all(map(math.isfinite, numbers)) or (ranged and len(numbers) != 3):
        raise ValueError(f"{text!r} is neither numbers such as 0,10,20 nor start:step:stop")
    if not ranged:
        return numbers
    start, step, stop = numbers
    if step <= 0 or not 0 <= (stop - start) / step < _MAX_LENGTH:
        raise ValueError(f"{text!r} must rise from start to stop in under {_MAX_LENGTH} steps")
    count = math.floor((stop - start) / step + 1e-9) + 1
    return [round(start + index * step, 9) for index in range(count)]
