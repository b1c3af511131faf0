//! Losses in insulators.

use super::{Entry, parameter::*};
use crate::dielectric::{self, Dielectric};

const TANGENT: Parameter = number("tand", 0.02).or_zero();
const FREQUENCY: Parameter = frequency(1e6);

pub const ENTRIES: &[Entry] = &[
    entry! { "dielectric-loss", Exact, "Power lost in a dielectric",
        equation "p = B f |E|^2, B = pi eps0 eps_r tand"
        validity "For eps = eps_r (1 - j tand) at this frequency. That tand does not vary with \
            frequency is only a rule of thumb."
        given {
            permittivity: permittivity(3.0), loss_tangent: TANGENT,
            field: positive("E, peak", 1e5, "V/m"), frequency: FREQUENCY,
        }
        with { let medium = Dielectric { permittivity, loss_tangent }; }
        gives {
            real loss "W/m^3" = medium.loss(field, frequency);
            real coefficient "F/m" = medium.loss_coefficient();
            real equivalent_conductivity "S/m" = medium.equivalent_conductivity(frequency);
        }
    },
    entry! { "capacitor-loss", Exact, "Power lost in a capacitor",
        equation "P = pi f C |V|^2 tand"
        validity "A capacitor much smaller than the wave, filled with one dielectric."
        given {
            capacitance: positive("C", 1e-10, "F"), loss_tangent: TANGENT,
            voltage: positive("V, peak", 100.0, "V"), frequency: FREQUENCY,
        }
        gives {
            real loss "W" =
                dielectric::capacitor_loss(capacitance, loss_tangent, voltage, frequency);
        }
    },
    entry! { "dielectric-conduction-ratio", Exact, "Dielectric loss over Joule's loss",
        equation "ratio = w eps0 eps_r tand/sigma"
        validity "tand leaves out the conduction."
        given {
            permittivity: permittivity(60.0), loss_tangent: TANGENT.example(0.1),
            conductivity: conductivity(0.0111265), frequency: FREQUENCY,
        }
        with { let medium = Dielectric { permittivity, loss_tangent }; }
        gives { real ratio "" = medium.conduction_ratio(conductivity, frequency); }
    },
    entry! { "capacitor-equivalent-resistance", Approximate,
        "Resistance that a tuning capacitor's insulators add",
        equation "R = w^3 L^2 Cd tand = A L[mH]^2/lambda[km]^3"
        validity "An air capacitor that tunes L, with insulators of capacitance Cd and tand << \
            1. A is measured: 0.1 to 0.2 for good units, 2 to 3 for old ones, and up to 50."
        given {
            rating: number("A", 0.15), inductance: positive("L", 256e-6, "H"),
            frequency: frequency_of(500.0),
        }
        with {
            let resistance = dielectric::rated_resistance(rating, inductance, frequency);
            let per_farad = dielectric::insulator_resistance(1.0, 1.0, inductance, frequency);
        }
        gives {
            real resistance "ohm" = resistance;
            real cd_times_tand "F" = resistance / per_farad;
        }
        warn { rating > 50.0 => "A is above any that was measured" }
    },
];
