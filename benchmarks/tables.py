"""Plain-text tables and the numbers in them."""

from collections.abc import Sequence


def table(header: Sequence[str], rows: Sequence[Sequence[str]], text_columns: int) -> str:
    """Aligns the first `text_columns` columns to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if index < text_columns else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in (header, ["-" * width for width in widths], *rows)
    )


def number(value: float | None, style: str) -> str:
    return "-" if value is None else format(value, style)


def megabytes(size: float | None) -> str:
    return "-" if size is None else f"{size / 1e6:.1f}"
