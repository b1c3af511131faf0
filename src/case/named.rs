//! The grounds that a case can name without defining them.

/// Each name, with its relative permittivity and its conductivity in S/m.
pub(super) const GROUNDS: &[(&str, f64, f64)] = &[
    // Customary values at low and medium frequencies.
    ("sea", 80.0, 4.0),
    ("fresh-water", 80.0, 3e-3),
    ("wet-soil", 30.0, 1e-2),
    ("medium-soil", 15.0, 1e-3),
    ("dry-soil", 7.0, 3e-4),
    ("ice", 3.0, 3e-5),
    // Eckersley's conductivities, by landscape. He gives no permittivity.
    ("flat-marsh", 15.0, 0.1),
    ("towns", 15.0, 7.5e-3),
    ("hills", 15.0, 5e-3),
    ("broken-ground", 15.0, 2e-3),
    ("mountains", 15.0, 1e-3),
    ("rugged-mountains", 15.0, 7.5e-4),
    // Barfield's, by trees to the square kilometre.
    ("trees-0", 15.0, 0.025),
    ("trees-200", 15.0, 0.02),
    ("trees-1000", 15.0, 0.01),
    ("trees-2000", 15.0, 5e-3),
    ("trees-4000", 15.0, 2e-3),
    // The curves of the Madrid conference of 1932, and other figures of that time.
    ("land", 15.0, 0.01),
    ("sea-1932", 80.0, 1.0),
    ("ordinary-soil", 5.0, 0.0111),
    ("wet-soil-1932", 60.0, 0.0111),
    ("dry-soil-1932", 6.0, 1.11e-4),
    ("dry-sand", 2.0, 1.11e-4),
    ("dry-rock", 3.0, 1e-5),
    ("wet-masonry", 60.0, 1.11e-3),
    ("dry-masonry", 6.0, 1.11e-5),
];
