//! Ionized layers, and the guide between them and the Earth.

use super::plasma::COLLISIONS;
use super::{Entry, parameter::*};
use crate::constants::{C, EARTH_RADIUS};
use crate::guide::{self, Plates, Shell};
use crate::layers::{self, Parabola};
use crate::magnetoionic::Tensor;
use crate::stratified::{self, Slab};
use crate::wave::{self, wavenumber};
use std::f64::consts::TAU;

const CRITICAL: Parameter = hertz("fc, the peak plasma frequency", 5e6);
const HEIGHT: Parameter = metres("h", 1e5);
const OVERHEAD: Parameter = incidence(0.0).optional();

pub const ENTRIES: &[Entry] = &[
    entry! { "linear-layer-airy", Exact, "Reflection from a linear layer, by Airy's function",
        equation "r = (j k C + g)/(j k C - g), g = s Ai'/Ai at -s L U C^2, s^3 = k^2/(L U)\n\
            C = cos(theta), U = 1 - j nu/w; for k L C^3 >> 1, r = j exp(-j (4/3) k L U C^3)"
        validity "Horizontal polarization at the base of X = z/L, with a constant nu and no \
            magnetic field."
        given {
            depth: metres("L, from the base to X = 1", 1e3), collisions: COLLISIONS,
            incidence: OVERHEAD, frequency: frequency(1e6),
        }
        with { let deep = wavenumber(frequency) * depth * incidence.cos().powi(3) > 3.0; }
        gives {
            complex reflection "" =
                layers::airy_reflection(depth, collisions, incidence, frequency);
            complex deep_limit "" =
                layers::deep_airy_reflection(depth, collisions, incidence, frequency),
                if deep;
        }
    },
    entry! { "epstein-layer", Exact, "Epstein's reflection from a smooth step or layer",
        equation "Step, eps = 1 + (n^2 - 1)/(1 + exp(-z/s)): |r| = |sinh(pi k s (1 - \
            n))/sinh(pi k s (1 + n))|\n\
            Layer, X = (fc/f)^2 sech^2(z/(2 s)): |r|^2 = Q/(Q + sinh^2(2 pi k s))\n\
            Q = |cosh(pi sqrt(4 kc^2 s^2 - 1/4))|^2, kc = 2 pi fc/c"
        validity "Normal incidence, without loss. Both outputs are |r|."
        given {
            scale: metres("s", 20.0), index: number("n, beyond the step", 0.5).default(1.0),
            critical: CRITICAL.example(1e6).optional(), frequency: frequency(1e6),
        }
        refuse {
            index == 1.0 && critical == 0.0 =>
                "a step needs an `index`, and a layer a `critical` frequency",
        }
        gives {
            real step "" = layers::epstein_step(index, scale, frequency), if index != 1.0;
            real layer "" = layers::epstein_layer(critical, scale, frequency), if critical > 0.0;
        }
    },
    entry! { "full-wave", Exact, "Reflection from a slab on a half-space, by Abeles's matrices",
        equation "dE/dz = -j k Z G and dG/dz = -j k Y E in each medium, with E and G = eta0 H x \
            z continuous"
        validity "A plane wave from vacuum on uniform, non-magnetic media. Both outputs are \
            ratios of tangential E at the slab's face. The check of this name takes any profile."
        given {
            thickness: metres("of the slab", 2.0).or_zero(), permittivity: permittivity(4.0),
            conductivity: conductivity(1e-3).optional(),
            backing_permittivity: permittivity(15.0).default(1.0),
            backing_conductivity: conductivity(0.01).optional(), incidence: OVERHEAD,
            frequency: frequency(1e7),
        }
        with {
            let media =
                [(permittivity, conductivity), (backing_permittivity, backing_conductivity)];
            let slabs = media.map(|(relative, conductivity)| {
                let tensor =
                    Tensor::identity() * wave::permittivity(relative, conductivity, frequency);
                Slab { thickness, permittivity: Some(tensor), permeability: 1.0.into() }
            });
            let reflection = stratified::response(&slabs, 1, incidence.sin(), frequency).reflection;
        }
        gives {
            complex transverse_electric "" = reflection.m22;
            complex transverse_magnetic "" = reflection.m11;
        }
        warn {
            wavenumber(frequency) * thickness * permittivity.sqrt() > 1e7 =>
                "the slab is over a million waves thick, so rounding matters",
        }
    },
    entry! { "parabolic-virtual-height", Exact, "Appleton's virtual height of a parabolic layer",
        equation "h' = h0 + ym (f/fc) atanh(f/fc); the wave turns at h0 + ym (1 - sqrt(1 - \
            (f/fc)^2))"
        validity "Ray theory, without collisions or a magnetic field. It fails close to fc, and \
            is within 0.07 % of the full wave at f = 0.8 fc and ym = 200 lambda."
        given {
            base: metres("h0", 2e5).or_zero(),
            half_thickness: metres("ym, from the base to the peak", 5e4), critical: CRITICAL,
            frequency: frequency(4e6),
        }
        refuse {
            frequency >= critical => "a ray at or above the `critical` frequency does not return",
        }
        with {
            let layer = Parabola { base, half_thickness, critical };
            let barrier = wavenumber(critical - frequency) * half_thickness;
        }
        gives {
            real virtual_height "m" = layer.virtual_height(frequency);
            real true_height "m" = layer.true_height(frequency);
        }
        warn {
            barrier < 1.0 || half_thickness < 5.0 * C / frequency =>
                "the layer is too thin, or f too near fc, for ray theory",
        }
    },
    entry! { "secant-law", Exact, "Martyn's secant law",
        equation "The highest frequency that returns is fc/cos(theta)"
        validity "A flat layer without loss or a magnetic field."
        given { critical: CRITICAL, incidence: incidence(70.0) }
        refuse { incidence.cos() < 1e-9 => "a level ray never meets a flat layer" }
        gives { real highest "Hz" = layers::highest_returned(critical, incidence); }
        warn {
            incidence > 80_f64.to_radians() =>
                "over the round Earth no ray meets a layer at 100 km beyond 80 deg",
        }
    },
    entry! { "skip-distance", Approximate, "Taylor and Hulburt's skip distance",
        equation "cos(i) = fc/f; flat Earth: D = 2 h tan(i); sphere: D = 2 a (asin((1 + h/a) \
            sin i) - i)"
        validity "A mirror at one height. The virtual height of a thick layer varies with the \
            angle."
        given { height: HEIGHT.example(2.5e5), critical: CRITICAL, frequency: frequency(1e7) }
        with {
            let [flat, round] =
                layers::mirror_skip_distances(height, critical.min(frequency), frequency);
        }
        gives {
            real flat_earth "m" = flat;
            real round_earth "m" = round, if !round.is_nan();
        }
        warn { round.is_nan() => "over the round Earth no ray of this frequency returns" }
    },
    entry! { "single-hop-limit", Exact, "The longest single hop",
        equation "sin(imax) = a/(a + h), hop = 2 a acos(a/(a + h)), circuit = 2 pi (a + h)/c"
        validity "Straight rays under a mirror, with a = 6371 km."
        given { height: HEIGHT }
        with { let [incidence, hop, circuit] = layers::single_hop_limit(height); }
        gives {
            real incidence "rad" = incidence;
            real hop "m" = hop;
            real circuit "s" = circuit;
        }
    },
    entry! { "echo-height", Exact, "Breit and Tuve's height from an echo, and Appleton's fringes",
        equation "h' = sqrt(d (d + 2 D))/2, d = c dt; a sweep df passes dt df fringes\n\
            A mirror that rises at v shifts f by -2 f v cos(theta)/c"
        validity "A flat mirror over a flat Earth, and v << c."
        given {
            delay: positive("dt, after the ground wave", 0.7e-3, "s"),
            baseline: metres("D", 1e4).optional(), sweep: hertz("df", 0.0).optional(),
            speed: positive("v", 0.0, "m/s").within(-1e6, 1e6).optional(),
            frequency: hertz("f, for the shift", 0.0).optional(),
        }
        refuse { speed != 0.0 && frequency == 0.0 => "a `speed` needs a `frequency`" }
        with {
            let height = layers::echo_height(delay, baseline);
            let incidence = baseline.atan2(2.0 * height);
        }
        gives {
            real height "m" = height;
            real fringes "" = layers::fringes(delay, sweep), if sweep > 0.0;
            real shift "Hz" = layers::doppler_shift(speed, incidence, frequency),
                if frequency > 0.0;
        }
        warn {
            baseline * baseline > 0.16 * EARTH_RADIUS * height =>
                "the Earth's bulge on this baseline is over 2 % of the height",
        }
    },
    entry! { "shell-spreading-field", Approximate, "Field of power spread between two spheres",
        equation "E rms = sqrt(eta0 P/(2 pi a h sin T))"
        validity "An even spread without loss or modes, with a = 6371 km. It fails near the \
            source and the antipode."
        given {
            power: positive("P", 1.0, "W"), height: HEIGHT,
            angle: angle("T, at the Earth's centre", 90.0),
        }
        with { let girth = EARTH_RADIUS * angle.sin(); }
        gives { real rms_field "V/m" = guide::spreading_field(power, girth, height); }
        warn {
            girth < 3.0 * height =>
                "the point is within three heights of the source or its antipode",
        }
    },
    entry! { "parallel-plate-waveguide", Exact, "Rayleigh's modes between parallel plates",
        equation "fn = n c/(2 h), kx = k sqrt(1 - (fn/f)^2), vp = w/kx = c^2/vg"
        validity "Perfect walls. Mode 0 is TM only; the others are TM and TE."
        given {
            height: HEIGHT.example(7e4), mode: count("n", 1.0).or_zero().default(1.0),
            frequency: frequency(1e4),
        }
        with {
            let along = Plates { height }.wavenumber(mode as usize, frequency);
            let index = along.re / wavenumber(frequency);
        }
        gives {
            real cutoff "Hz" = Plates { height }.cutoff(mode as usize);
            complex wavenumber "1/m" = along;
            real phase_velocity "m/s" = C / index, if index > 0.0;
            real group_velocity "m/s" = C * index, if index > 0.0;
        }
    },
    entry! { "spherical-shell-resonance", Exact, "Schumann's resonances between two spheres",
        equation "u'(k a) v'(k b) = u'(k b) v'(k a), u = x jn(x), v = x yn(x)\n\
            A thin shell has fn = c sqrt(n (n + 1))/(2 pi a)"
        validity "Perfect walls. The thin form is high by the share (b - a)/(2 a). The Earth's \
            lossy cavity rings lower, near 7.8 Hz."
        given {
            height: metres("b - a", 1e5), radius: metres("a", EARTH_RADIUS).default(EARTH_RADIUS),
            mode: count("n", 1.0).within(1.0, 1e3).default(1.0),
        }
        refuse {
            mode * height >= radius =>
                "the shell is too thick for this mode: n (b - a) must be under a",
        }
        with { let shell = Shell { inner: radius, outer: radius + height }; }
        gives {
            real frequency "Hz" = shell.resonance(mode as usize);
            real thin_frequency "Hz" = shell.thin_resonance(mode as usize);
        }
    },
    entry! { "wait-d-region", Empirical, "Wait and Spies's profile of the D region",
        equation "N = 1.43e13 exp(-0.15 h') exp((beta - 0.15) (z - h')), nu = 1.816e11 \
            exp(-0.15 z), in km\n\
            |r| = exp(-pi k cos(theta)/beta)"
        validity "h' and beta are about 74 km and 0.3/km by day, and 85 km and 0.5/km at night. \
            |r| is exact for horizontal polarization where nu >> w, without a magnetic field."
        given {
            reference: metres("h'", 74e3).within(4e4, 1.2e5),
            sharpness: positive("beta", 3e-4, "/m").within(1e-5, 5e-3),
            height: metres("z", 74e3).within(0.0, 1.5e5), incidence: incidence(80.0).optional(),
            frequency: frequency(2e4).optional(),
        }
        with {
            let [here, base] =
                [height, reference].map(|z| layers::wait_profile(reference, sharpness, z));
        }
        gives {
            real density "m^-3" = here.density;
            real collisions "1/s" = here.collisions;
            real reflection "" = layers::wait_reflection(sharpness, incidence, frequency),
                if frequency > 0.0;
        }
        warn {
            TAU * frequency > 0.2 * base.collisions =>
                "w is over a fifth of nu at h', so |r| is rough",
            here.density > 1e11 || height > 1e5 => "the height is above the D region",
        }
    },
];
