"""Writes the files of this folder, in forms that our own encoders cannot. Needs Pillow, NumPy and ImageMagick.

Each shows 32×16 pixels in four blocks: red and green above, and blue and white below.
"""

import subprocess

import numpy as np
from PIL import Image

blocks = np.array([[[255, 0, 0], [0, 255, 0]], [[0, 0, 255], [255, 255, 255]]], np.uint8)
pixels = blocks.repeat(8, 0).repeat(16, 1)
image = Image.fromarray(pixels)
fine = {"quality": 100, "subsampling": 0}
turned = Image.Exif()
turned[274] = 6

image.quantize(4).save("palette.png", bits=2)
image.save("progressive.jpg", progressive=True, **fine)
image.convert("CMYK").save("cmyk.jpg", **fine)
image.rotate(90, expand=True).save("turned.jpg", exif=turned, **fine)
image.rotate(90, expand=True).save("turned.tif", exif=turned, compression="tiff_lzw")
image.save("lossless.webp", lossless=True)
image.save("jpeg_by_another_name.png", "JPEG", **fine)
image.save("animated.gif", save_all=True, append_images=[image.rotate(180)])
np.save("fortran.npy", np.asfortranarray(pixels))
np.save("big_endian.npy", (pixels / 255).astype(">f2"))
subprocess.run(["convert", "palette.png", "-strip", "-interlace", "PNG", "PNG48:interlaced.png"], check=True)
