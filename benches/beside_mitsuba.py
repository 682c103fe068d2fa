"""Renders one scene under a sunny sky with lancer and with Mitsuba 3's direct integrator.

    pip install mitsuba numpy
    python3 benches/beside_mitsuba.py target/release/lancer

Both draw the same box-filtered picture of diffuse objects. This prints how far the two differ, and
how far two of Mitsuba's own pictures do, which is the noise of the comparison.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any, TypeAlias

import mitsuba as mi
import numpy as np
from numpy.typing import NDArray

Picture: TypeAlias = NDArray[np.float32]

SKY = Path(__file__).resolve().parent.parent / "textures" / "sunset.hdr"
WIDTH, HEIGHT, SAMPLES = 160, 120, 2048
EYE, TARGET, FOV = [0.0, 5.0, 8.0], [0.5, 0.3, 0.0], 30.0
# Each ball has a centre, a radius and a colour.
BALLS = [
    ([-1.0, 1.0, 0.0], 1.0, [0.8, 0.8, 0.8]),
    ([1.2, 0.6, 1.0], 0.6, [0.7, 0.3, 0.2]),
    ([1.5, 1.6, -1.5], 0.5, [0.2, 0.4, 0.7]),
]
GROUND, HALF_WIDTH = 0.6, 30.0


def by_lancer(program: str) -> Picture:
    """The picture that lancer draws."""
    corners = [[x * HALF_WIDTH, 0, z * HALF_WIDTH] for x, z in [(-1, 1), (1, 1), (1, -1), (-1, -1)]]
    objects: list[dict[str, Any]] = [
        {"type": "sphere", "center": center, "radius": radius, "material": {"diffuse": color}}
        for center, radius, color in BALLS
    ]
    objects.append({"type": "quad", "vertices": corners, "material": {"diffuse": GROUND}})
    scene = {
        "image": {"width": WIDTH, "height": HEIGHT},
        "camera": {"position": EYE, "look_at": TARGET, "fov": FOV},
        "sampler": {"samples": SAMPLES},
        "filter": {"type": "box"},
        "background": {"type": "image", "file": str(SKY)},
        "lights": [{"type": "environment"}],
        "objects": objects,
    }
    with tempfile.TemporaryDirectory() as folder:
        source, picture = Path(folder, "scene.json"), Path(folder, "scene.exr")
        source.write_text(json.dumps(scene))
        subprocess.run([program, "render", source, "-o", picture], check=True)
        return np.array(mi.Bitmap(str(picture)), dtype=np.float32)[..., :3]


def by_mitsuba(seed: int) -> Picture:
    """The picture that Mitsuba draws."""

    def diffuse(color: object) -> dict[str, Any]:
        return {"type": "diffuse", "reflectance": {"type": "rgb", "value": color}}

    transform = mi.ScalarTransform4f()
    scene: dict[str, Any] = {
        "type": "scene",
        "integrator": {"type": "direct"},
        "sensor": {
            "type": "perspective",
            "fov": FOV,
            "fov_axis": "y",
            "to_world": transform.look_at(EYE, TARGET, [0, 1, 0]),
            "film": {"type": "hdrfilm", "width": WIDTH, "height": HEIGHT, "rfilter": {"type": "box"}},
        },
        "sky": {"type": "envmap", "filename": str(SKY)},
        "ground": {
            "type": "rectangle",
            "to_world": transform.rotate([1, 0, 0], -90).scale(HALF_WIDTH),
            "bsdf": diffuse(GROUND),
        },
    }
    for index, (center, radius, color) in enumerate(BALLS):
        ball = {"type": "sphere", "center": center, "radius": radius, "bsdf": diffuse(color)}
        scene[f"ball{index}"] = ball
    return np.array(mi.render(mi.load_dict(scene), spp=SAMPLES, seed=seed), dtype=np.float32)


def report(title: str, found: Picture, expected: Picture) -> None:
    """Prints the ratio of two pictures' means, and their RMS difference over the mean."""
    error = np.sqrt(np.mean((found - expected) ** 2)) / expected.mean()
    print(f"{title}: mean {found.mean() / expected.mean():.4f}, RMS difference {error:.2%}")


if __name__ == "__main__":
    mi.set_variant("scalar_rgb")
    reference = by_mitsuba(0)
    report("lancer over Mitsuba", by_lancer(sys.argv[1]), reference)
    report("Mitsuba over itself", by_mitsuba(1), reference)
