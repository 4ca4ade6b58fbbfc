"""Searches on a Dask cluster. This needs the extra `dask`."""

from ._graph import find

__all__ = ["find"]
