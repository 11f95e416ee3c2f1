"""Finds the files under resources/, in a checkout, a wheel or a frozen bundle."""

from pathlib import Path


def resource(*parts: str) -> Path:
    package = Path(__file__).resolve().parent
    inside = package / "resources"
    return (inside if inside.is_dir() else package.parent / "resources").joinpath(*parts)


def manual_folder() -> Path:
    """A wheel and a bundle hold it among the resources."""
    return resource("docs") if resource("docs").is_dir() else resource().parent / "docs"
