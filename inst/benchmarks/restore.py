"""Prints the PSNR of non-local means and of wavelets, for restore.R.

Usage: restore.py FILE HEIGHT WIDTH SIGMA. FILE holds doubles: the noisy images, then the clean ones.
"""
import sys

import numpy as np
from skimage.restoration import denoise_nl_means, denoise_wavelet

height, width, sigma = int(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4])
noisy, clean = np.fromfile(sys.argv[1]).reshape(2, -1, width, height)


def psnr(restore, **settings):
    restored = np.array([restore(image, sigma=sigma, **settings) for image in noisy])
    return -10 * np.log10(np.mean((np.clip(restored, 0, 1) - clean) ** 2))


print(max(psnr(denoise_nl_means, patch_size=size, patch_distance=6, h=strength * sigma)
          for size in (3, 5) for strength in (0.6, 0.8, 1.0)))
print(psnr(denoise_wavelet, rescale_sigma=True))
