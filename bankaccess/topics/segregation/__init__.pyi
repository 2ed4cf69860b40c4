from .model.visitors import PREDICTED, indices
from .view import page

__all__ = ["PREDICTED", "indices", "page"]
