"""Steps the `plasma` or the `axial` workload in Meep, with a metre as its unit of length."""

import sys
import time

import meep  # type: ignore[import-not-found]

VACUUM_IMPEDANCE = 376.73


def main(axial: bool) -> None:
    size = meep.Vector3(1600, 0, 800) if axial else meep.Vector3(200, 200, 200)
    soil = meep.Medium(epsilon=15, D_conductivity=0.005 * VACUUM_IMPEDANCE / 15)
    electrons = meep.GyrotropicDrudeSusceptibility(
        frequency=0.03, gamma=0.001, sigma=1, bias=meep.Vector3(0.002, 0.001, 0.004)
    )
    # Each layer's middle and thickness, as shares of the height.
    layers = [
        (-3 / 8, 1 / 4, soil),
        (1 / 4, 1 / 2, meep.Medium(E_susceptibilities=[electrons])),
    ]
    blocks = [
        meep.Block(
            meep.Vector3(meep.inf, meep.inf, thickness * size.z),
            center=meep.Vector3(z=middle * size.z),
            material=medium,
        )
        for middle, thickness, medium in layers[: 1 if axial else 2]
    ]
    doublet = meep.Source(
        meep.GaussianSource(0.03, fwidth=0.2), meep.Ez, meep.Vector3(x=1)
    )
    model = meep.Simulation(
        cell_size=size,
        resolution=1,
        dimensions=meep.CYLINDRICAL if axial else 3,
        geometry=blocks,
        eps_averaging=False,
        boundary_layers=[meep.PML(10)],
        sources=[doublet],
    )
    model.init_sim()
    times = []
    for _ in range(3 + (100 if axial else 12)):
        model.fields.step()
        times.append(time.perf_counter())
    # The first steps allocate.
    print("seconds per step:", (times[-1] - times[2]) / (len(times) - 3))


if __name__ == "__main__":
    main(sys.argv[1] == "axial")
