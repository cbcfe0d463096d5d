"""Array products: matrix ones that stay on one core, and powers by squaring."""

import numpy as np

from .._options import Array

# OpenBLAS wakes its threads above this many multiplications. They then spin long after so small a product is done.
_ONE_CORE = 2**18
_COLUMNS, _INNER = 64, 256  # of a block, at least and at most: other shapes make poor use of the processor


def matmul(a: Array, b: Array) -> Array:
    """``a @ b`` for stacks of matrices, in blocks too small for the linear algebra library to share out."""
    (rows, inner), columns = a.shape[-2:], b.shape[-1]
    if a.dtype.kind == "c":  # complex products are shared out far sooner than real ones
        parts = matmul(np.concatenate([a.real, a.imag], axis=-2), b.view(float)).view(complex)
        return parts[..., :rows, :] + 1j * parts[..., rows:, :]
    if rows * inner * columns <= _ONE_CORE:
        return a @ b
    if inner > _INNER:
        return matmul(a[..., : inner // 2], b[..., : inner // 2, :]) + matmul(
            a[..., inner // 2 :], b[..., inner // 2 :, :]
        )
    out = np.empty((*np.broadcast_shapes(a.shape[:-2], b.shape[:-2]), rows, columns))
    width = min(columns, max(_ONE_CORE // (rows * inner * _COLUMNS), 1) * _COLUMNS)
    height = _ONE_CORE // (inner * width)
    for left in range(0, columns, width):
        block = b[..., left : left + width]
        for top in range(0, rows, height):
            np.matmul(a[..., top : top + height, :], block, out=out[..., top : top + height, left : left + width])
    return out


def multiply_powers(product: Array, factors: Array, counts: Array) -> None:
    """Multiply by each factor ``count`` times. It squares the factors in place: NumPy's complex power is far slower."""
    for factor, count in zip(factors, counts.tolist(), strict=True):
        while count:
            if count & 1:
                product *= factor
            count >>= 1
            if count:
                factor *= factor
