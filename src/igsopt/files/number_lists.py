"""Lists of numbers as people type them."""

import math
import warnings

_MAX_LENGTH = 1000
_MAX_INDICES = 1_000_000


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
    # NumPy's order is start, stop, step.
    swapped = f"{start:g}:{stop:g}:{step:g}" if 0 < stop <= step - start else None
    hint = f"; the order is start:step:stop, so did you mean {swapped}?" if swapped else ""
    if step == 0:
        raise ValueError(f"{text!r} has a step of 0{hint}")
    if step < 0:
        upward = f"; write {stop:g}:{-step:g}:{start:g}" if stop < start else ""
        raise ValueError(f"{text!r} has a negative step, but a range must rise{hint or upward}")
    if stop < start:
        raise ValueError(f"{text!r} stops below its start{hint}")
    if (steps := (stop - start) / step) >= _MAX_LENGTH:
        raise ValueError(f"{text!r} has more than {_MAX_LENGTH} points; take a larger step")
    count = math.floor(steps + 1e-9) + 1
    points = [round(start + index * step, 9) for index in range(count)]
    if swapped and step > stop and (count == 1 or not math.isclose(points[-1], stop)):
        listed = ", ".join(f"{point:g}" for point in points[:5]) + ", ..." * (count > 5)
        warnings.warn(f"{text!r} gives only {listed}{hint}", stacklevel=3)
    return points


def parse_indices(text: str) -> list[int]:
    """Read whole numbers and MATLAB's ranges, with commas between.

    >>> parse_indices("7,1:3,10:5:20")
    [7, 1, 2, 3, 10, 15, 20]
    """
    found: list[int] = []
    for part in text.split(","):
        words = [word.strip() for word in part.split(":")]
        if len(words) > 3 or not all(word.isdecimal() for word in words):
            raise ValueError(f"{text!r} is not a list such as 1,2,7 or 1:8")
        start, stop = int(words[0]), int(words[-1])
        step = int(words[1]) if len(words) == 3 else 1
        if stop < start or step == 0 or stop - start > _MAX_INDICES * step:
            raise ValueError(f"the range {part} must rise, in at most {_MAX_INDICES:,} steps")
        found += range(start, stop + 1, step)
    return found
