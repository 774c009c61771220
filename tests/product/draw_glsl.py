"""Draws a GLSL ES fragment shader through EGL, as someone else's program would.

Usage: draw_glsl.py SHADER WIDTH HEIGHT TIME. Writes RGBA bytes, bottom row first.
With --bench for TIME, prints the median speed of frames a thirtieth of a second apart, and the wait for the first.
"""

import ctypes
import statistics
import sys
import time
from ctypes import byref, c_char_p, c_float, c_int, c_void_p

SURFACELESS, CLIENT_VERSION, NONE = 0x31DD, 0x3098, 0x3038
VERTEX, FRAGMENT, LINK_STATUS, TRIANGLES = 0x8B31, 0x8B30, 0x8B82, 4
FRAMEBUFFER, RENDERBUFFER, ATTACHMENT = 0x8D40, 0x8D41, 0x8CE0
RGBA8, RGBA, BYTES = 0x8058, 0x1908, 0x1401
CORNERS = b"""#version 300 es
void main() { gl_Position = vec4((gl_VertexID & 1) * 4 - 1, (gl_VertexID >> 1) * 4 - 1, 0, 1); }"""

egl = ctypes.CDLL("libEGL.so.1")
for function in (egl.eglGetProcAddress, egl.eglGetPlatformDisplay, egl.eglCreateContext):
    function.restype = c_void_p


def gl(name, *arguments):
    kinds = [c_int if isinstance(a, int) else c_float if isinstance(a, c_float) else c_void_p for a in arguments]
    return ctypes.CFUNCTYPE(c_int, *kinds)(egl.eglGetProcAddress(b"gl" + name.encode()))(*arguments)


def draw(seconds: float) -> float:
    """Returns how long it took."""
    started = time.perf_counter()
    gl("Uniform1f", gl("GetUniformLocation", program, b"u_time"), c_float(seconds))
    gl("DrawArrays", TRIANGLES, 0, 3)
    gl("Finish")
    return time.perf_counter() - started


path, width, height, moment = sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4]
opened = time.perf_counter()
display = c_void_p(egl.eglGetPlatformDisplay(SURFACELESS, None, None))
assert egl.eglInitialize(display, None, None)
context = c_void_p(egl.eglCreateContext(display, None, None, (c_int * 3)(CLIENT_VERSION, 3, NONE)))
assert egl.eglMakeCurrent(display, None, None, context)

program, linked = gl("CreateProgram"), c_int()
with open(path, "rb") as file:
    for stage, source in ((VERTEX, CORNERS), (FRAGMENT, file.read())):
        shader = gl("CreateShader", stage)
        gl("ShaderSource", shader, 1, byref(c_char_p(source)), None)
        gl("CompileShader", shader)
        gl("AttachShader", program, shader)
gl("LinkProgram", program)
gl("GetProgramiv", program, LINK_STATUS, byref(linked))
assert linked.value, "the shader does not compile"
gl("UseProgram", program)
gl("Uniform2f", gl("GetUniformLocation", program, b"u_resolution"), c_float(width), c_float(height))

frame, target = c_int(), c_int()
gl("GenFramebuffers", 1, byref(frame))
gl("GenRenderbuffers", 1, byref(target))
gl("BindFramebuffer", FRAMEBUFFER, frame.value)
gl("BindRenderbuffer", RENDERBUFFER, target.value)
gl("RenderbufferStorage", RENDERBUFFER, RGBA8, width, height)
gl("FramebufferRenderbuffer", FRAMEBUFFER, ATTACHMENT, RENDERBUFFER, target.value)
gl("Viewport", 0, 0, width, height)
if moment == "--bench":
    draw(0.0)
    wait, frames = time.perf_counter() - opened, []
    while len(frames) < 3 or sum(frames) < 1.0 and len(frames) < 2000:
        frames.append(draw((len(frames) + 2) / 30))
    print(f"{width * height / statistics.median(frames) / 1e6:.4f} Mpixel/s, first picture in {wait * 1e3:.1f} ms")
else:
    draw(float(moment))
    pixels = ctypes.create_string_buffer(4 * width * height)
    gl("ReadPixels", 0, 0, width, height, RGBA, BYTES, pixels)
    sys.stdout.buffer.write(pixels.raw)
