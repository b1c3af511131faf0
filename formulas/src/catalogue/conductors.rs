//! Losses in wires, coils and plates.

use super::{Entry, Refusal, parameter::*};
use crate::butterworth::{self, Litz, Winding};
use crate::coil;
use crate::conductor::{self, Wire};
use crate::constants::{C, EPS0};
use crate::plate::Plate;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

/// The z of a 1 mm wire of [`COPPER`] is 1 at this frequency.
const UNIT_ARGUMENT: f64 = 9118.906528;
const COPPER: Parameter = conductivity(1.0 / 1.8e-8);
const PERMEABILITY: Parameter = permeability(1.0).default(1.0);
const DIAMETER: Parameter = metres("d, of the bare wire", 1e-3);
const FREQUENCY: Parameter = frequency(1e6);
const TURNS: Parameter = count("n", 100.0);
const COIL: Parameter = metres("D, the coil's outer diameter", 0.1);
const LENGTH: Parameter = metres("of the winding, along its axis", 0.025).optional();
const DEPTH: Parameter = metres("of the winding, along its radius", 0.01).optional();
const LAYERS: Parameter = count("0 for many; else `length` or `depth` must be 0", 0.0).optional();
const SHAPE: Parameter = number("K; 0 takes it from the tables", 0.0).optional();
const THICKNESS: Parameter = metres("2 b", 1e-3);
const POSITION: Parameter = metres("x, from the middle", 0.0).signed().optional();
const POOR: &str = "sigma is under 100 w eps0, so this is not a good conductor";
const OUTSIDE_PLATE: &str = "`position` is outside the plate";

fn poor(conductivity: f64, frequency: f64) -> bool {
    conductivity < 100.0 * TAU * frequency * EPS0
}

fn wire(diameter: f64, conductivity: f64, permeability: f64) -> Wire {
    Wire { radius: diameter / 2.0, conductivity, permeability }
}

/// K as `given`, or else from the table for this section over the coil's diameter.
fn shape_factor(given: f64, layers: f64, length: f64, depth: f64) -> Result<f64, Refusal> {
    let conflict = |cause: &str| Err(Refusal::Conflict(cause.into()));
    let winding = match (layers as usize, length, depth) {
        _ if given > 0.0 => return Ok(given),
        (_, 0.0, 0.0) => return conflict("the winding needs a `length`, a `depth` or a `shape`"),
        (0, ..) => Winding::Deep { length, depth },
        (layers, _, 0.0) => Winding::Solenoid { layers, length },
        (layers, 0.0, _) => Winding::Flat { layers, depth },
        _ => return conflict("the tables for few `layers` take a `length` or a `depth`, not both"),
    };
    Ok(winding.shape_factor()?)
}

pub const ENTRIES: &[Entry] = &[
    entry! { "skin-depth", Exact, "Rayleigh's skin depth",
        equation "delta = 1/sqrt(pi f mu sigma), gamma = (1 + j)/delta, Rs = 1/(sigma delta)"
        validity "A flat conductor many depths thick, with sigma >> w eps0 eps_r."
        given { conductivity: COPPER, permeability: PERMEABILITY, frequency: FREQUENCY }
        with { let depth = conductor::skin_depth(conductivity, permeability, frequency); }
        gives {
            real depth "m" = depth;
            real surface_resistance "ohm" = 1.0 / (conductivity * depth);
        }
        warn { poor(conductivity, frequency) => POOR }
    },
    entry! { "wire-kelvin-resistance", Exact, "Kelvin's internal impedance of a round wire",
        equation "Z = Rdc (u/2) I0(u)/I1(u), u = z sqrt(j), z = (d/2) sqrt(w mu sigma)\n\
            Rdc = 4/(pi d^2 sigma), ratio = 1 + F = Re(Z)/Rdc"
        validity "A straight, good conductor, far from any other."
        given {
            diameter: DIAMETER, conductivity: COPPER, permeability: PERMEABILITY,
            frequency: FREQUENCY,
        }
        with { let wire = wire(diameter, conductivity, permeability); }
        gives {
            complex impedance "ohm/m" = wire.internal_impedance(frequency);
            real direct_resistance "ohm/m" = wire.direct_resistance();
            real ratio "" = conductor::skin_factor(wire.argument(frequency));
            real z "" = wire.argument(frequency);
        }
        warn { poor(conductivity, frequency) => POOR }
    },
    entry! { "wire-skin-resistance", Approximate, "Rayleigh's resistance of a thick wire",
        equation "R/Rdc = z/(2 sqrt 2) + 1/4, and at least 1; z = (d/2) sqrt(w mu sigma)"
        validity "Within 1.5 % for z >= 3, and 11 % low at z = 2."
        given {
            diameter: DIAMETER, conductivity: COPPER, permeability: PERMEABILITY,
            frequency: FREQUENCY,
        }
        with {
            let wire = wire(diameter, conductivity, permeability);
            let z = wire.argument(frequency);
        }
        gives {
            real resistance "ohm/m" = conductor::thick_skin_factor(z) * wire.direct_resistance();
            real ratio "" = conductor::thick_skin_factor(z);
            real exact_ratio "" = conductor::skin_factor(z);
            real z "" = z;
        }
        warn {
            (1.3..3.0).contains(&z) => "z is under 3; use `exact_ratio`",
            poor(conductivity, frequency) => POOR,
        }
    },
    entry! { "wire-proximity-factor", Exact, "Butterworth's loss of a wire in a transverse field",
        equation "P = 8 pi G |H|^2/sigma, G = Re(u I1(u)/I0(u))/4, u = z sqrt(j), z = (d/2) \
            sqrt(w mu0 sigma)"
        validity "A non-magnetic wire in a uniform field. G tends to z^4/64 for small z, and is \
            within 1 % of (sqrt(2) z - 1)/8 for z >= 3."
        given {
            diameter: DIAMETER, conductivity: COPPER,
            field: positive("H, peak", 1.0, "A/m").default(1.0), frequency: FREQUENCY,
        }
        with { let wire = wire(diameter, conductivity, 1.0); }
        gives {
            real factor "" = conductor::proximity_factor(wire.argument(frequency));
            real loss "W/m" = wire.proximity_loss(field, frequency);
            real z "" = wire.argument(frequency);
        }
        warn { poor(conductivity, frequency) => POOR }
    },
    entry! { "butterworth-single-layer", Approximate,
        "Butterworth's resistance of a single-layer coil",
        equation "R/Rdc = alpha (1 + F) + (beta u1 + gamma u2) G (d/p)^2\n\
            u1 and u2 are from his table I; alpha, beta and gamma from table II"
        validity "Many turns, well below self-resonance. It is 6 % above the exact loss of 20 \
            rings at z = 5, d/p = 0.5 and a length of one diameter, and can be 50 % low at a \
            tight pitch."
        given {
            diameter: DIAMETER, pitch: metres("p", 2e-3), length: metres("of the coil", 0.1),
            coil_diameter: COIL, conductivity: COPPER, frequency: frequency(25.0 * UNIT_ARGUMENT),
        }
        with {
            let z = wire(diameter, conductivity, 1.0).argument(frequency);
            let ratio = butterworth::single_layer(z, diameter / pitch, length / coil_diameter)?;
        }
        gives {
            real ratio "" = ratio;
            real z "" = z;
        }
        warn {
            diameter > 0.6 * pitch && z > 2.0 => "the pitch is tight, so the ratio may be 50 % off",
            length < 20.0 * pitch => "the coil has under 20 turns, and the tables are for many",
            diameter > 0.1 * coil_diameter => "the wire is not thin beside the coil",
            poor(conductivity, frequency) => POOR,
        }
    },
    entry! { "butterworth-multilayer", Approximate, "Butterworth's resistance of a multilayer coil",
        equation "R/Rdc = 1 + F + (K n d/D)^2 G/4\n\
            K = 4 pi D Hrms/(n I) is from his tables III to V"
        validity "Spaced turns, well below self-resonance. The tables reach a length and a \
            depth of D/2, and are good to about 2 %, or 4 % near a depth of 0.2 D and a length \
            of D/8."
        given {
            diameter: DIAMETER, turns: TURNS, coil_diameter: COIL, length: LENGTH, depth: DEPTH,
            layers: LAYERS, shape: SHAPE, conductivity: COPPER, frequency: frequency(UNIT_ARGUMENT),
        }
        with {
            let z = wire(diameter, conductivity, 1.0).argument(frequency);
            let factor =
                shape_factor(shape, layers, length / coil_diameter, depth / coil_diameter)?;
        }
        gives {
            real ratio "" = butterworth::multilayer(z, factor, turns, diameter / coil_diameter);
            real shape_factor "" = factor;
            real z "" = z;
        }
        warn {
            closeness(diameter, turns, layers, length, depth) > 0.65 =>
                "the turns are not well spaced, or do not fit",
            poor(conductivity, frequency) => POOR,
        }
    },
    entry! { "butterworth-litz", Approximate, "Butterworth's resistance of a coil of litz wire",
        equation "R/Rdc = 1 + F + (kN (ds/d)^2 + (K n ds/D)^2/4) N^2 G, with F and G of one \
            strand\n\
            kN = 1.55, 1.84, 1.92 and 2 for 3, 9, 27 and many strands; K is from his tables III \
            to V"
        validity "Insulated strands that carry equal currents and do not disturb each other's \
            field, which needs z under about 2. K is good to about 2 %."
        given {
            strands: count("N", 27.0).within(3.0, 1e6), strand_diameter: metres("ds", 1e-4),
            diameter: metres("d, of the cable", 8e-4), turns: TURNS.example(30.0),
            coil_diameter: COIL.example(0.05), length: LENGTH, depth: DEPTH.example(0.0),
            layers: LAYERS.example(1.0), shape: SHAPE, conductivity: COPPER, frequency: FREQUENCY,
        }
        refuse {
            strands * strand_diameter.powi(2) > diameter.powi(2) =>
                "the strands do not fit in the cable",
        }
        with {
            let z = wire(strand_diameter, conductivity, 1.0).argument(frequency);
            let factor =
                shape_factor(shape, layers, length / coil_diameter, depth / coil_diameter)?;
            let litz = Litz { strands: strands as usize, strand_diameter, diameter };
            let ratios = [litz.coiled(z, factor, turns, coil_diameter)?, litz.straight(z)?];
        }
        gives {
            real ratio "" = ratios[0];
            real straight_ratio "" = ratios[1];
            real shape_factor "" = factor;
            real z "" = z;
        }
        warn {
            z > 2.0 => "z is over 2, so the strands shield each other",
            closeness(diameter, turns, layers, length, depth) > 1.0 => "the turns do not fit",
            poor(conductivity, frequency) => POOR,
        }
    },
    entry! { "coil-resistance-near-resonance", Approximate,
        "Resistance of a coil with a cosine current",
        equation "R/Runiform = (1 + sin(2 a)/(2 a))/2"
        validity "Referred to the middle of the wire, up to self-resonance at a = 90 deg. Eddy \
            losses are left out."
        given { angle: angle("a, the phase length of half the wire", 45.0) }
        gives { real ratio "" = coil::resistance_ratio(angle); }
        warn { angle > FRAC_PI_2 => "the coil is past its own resonance" }
    },
    entry! { "coil-decrement", Empirical, "Resistance of a receiver coil from its decrement",
        equation "R = 2 D f L, Q = pi/D; usually L = 0.043e-6 lambda^1.4 and C = 6.6e-12 lambda^0.6"
        validity "Coils of the 1930s, for waves of 15 m to 20 km. D is 0.03 for an ordinary \
            coil, 1/70 for a good one and 0.005 at best. Mounting adds 25 to 50 %."
        given {
            decrement: number("D", 0.03), inductance: positive("L", 676e-6, "H"),
            frequency: frequency_of(1e3),
        }
        with { let usual = coil::usual_circuit(C / frequency); }
        gives {
            real resistance "ohm" = coil::decrement_resistance(decrement, inductance, frequency);
            real quality "" = PI / decrement;
            real usual_inductance "H" = usual[0];
            real usual_capacitance "F" = usual[1];
        }
        warn {
            !(14.9..=2e4).contains(&(C / frequency)) => "the usual values are for 15 m to 20 km",
        }
    },
    entry! { "shunt-series-resistance", Approximate,
        "A leak across a capacitor as a series resistance",
        equation "R = 1/((w C)^2 Rp)"
        validity "It is high by the share 1/(w C Rp)^2."
        given {
            shunt: positive("Rp", 3e5, "ohm"), capacitance: positive("C", 270e-12, "F"),
            frequency: frequency(6e5),
        }
        gives {
            real resistance "ohm" = coil::series_resistance(shunt, capacitance, frequency);
            real exact_resistance "ohm" =
                coil::exact_series_resistance(shunt, capacitance, frequency);
        }
        warn { TAU * frequency * capacitance * shunt < 10.0 => "w C Rp is under 10" }
    },
    entry! { "plate-surface-impedance", Exact,
        "Surface impedance of a plate that carries a current",
        equation "Zs = (gamma/sigma) coth(gamma b), J/Js = cosh(gamma x)/cosh(gamma b), gamma = \
            (1 + j)/delta"
        validity "Each face of a wide, good conductor, with the same E on both."
        given {
            thickness: THICKNESS, conductivity: conductivity(6e7), permeability: PERMEABILITY,
            position: POSITION, frequency: frequency(3e4),
        }
        refuse { position.abs() > thickness / 2.0 => OUTSIDE_PLATE }
        with { let plate = Plate { thickness, conductivity, permeability }; }
        gives {
            complex impedance "ohm" = plate.surface_impedance(frequency);
            complex current_ratio "" = plate.even_profile(position, frequency);
        }
        warn { poor(conductivity, frequency) => POOR }
    },
    entry! { "plate-eddy-currents", Exact, "J. J. Thomson's eddy currents in a plate",
        equation "H = Hs cosh(gamma x)/cosh(gamma b), J = gamma Hs sinh(gamma x)/cosh(gamma b)\n\
            gamma = (1 + j)/delta"
        validity "A wide, good conductor with the same H along both faces. The values are for \
            Hs = 1 A/m."
        given {
            thickness: THICKNESS, conductivity: conductivity(6e7), permeability: PERMEABILITY,
            position: POSITION, frequency: frequency(3e4),
        }
        refuse { position.abs() > thickness / 2.0 => OUTSIDE_PLATE }
        with { let plate = Plate { thickness, conductivity, permeability }; }
        gives {
            complex field "A/m" = plate.even_profile(position, frequency);
            complex current "A/m^2" = plate.eddy_current(position, frequency);
            complex surface_current "A/m^2" = plate.eddy_current(thickness / 2.0, frequency);
            real loss "W/m^2" = plate.eddy_loss(frequency);
        }
        warn { poor(conductivity, frequency) => POOR }
    },
];

/// The wire's diameter over the pitch of its turns, or 0 if the section is not given.
fn closeness(diameter: f64, turns: f64, layers: f64, length: f64, depth: f64) -> f64 {
    match (length * depth, length + depth) {
        (0.0, extent) if layers * extent > 0.0 => diameter * turns / (layers * extent),
        (area, _) if area > 0.0 => diameter * (turns / area).sqrt(),
        _ => 0.0,
    }
}
