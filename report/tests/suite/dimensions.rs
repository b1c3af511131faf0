//! Dimension scales. `tests/readers` opens them with the readers that they are for.

use crate::fixture::*;
use hdf5::types::VarLenArray;
use hdf5::{ObjectReference1, ReferencedObject};

#[test]
fn fields_refer_to_their_coordinates_and_keep_their_values() {
    let folder = tempfile::tempdir().unwrap();
    let file = everything(folder.path(), "a", 2, |i| i as f64);
    let values = || file.dataset("monitors/a dump/E_series").unwrap().read_raw::<f32>().unwrap();
    let before = values();
    for _ in 0..2 {
        zenneck_report::name_dimensions(&file).unwrap();
    }
    let scales = |path: &str| {
        let list = file.dataset(path).unwrap().attr("DIMENSION_LIST").unwrap();
        let name =
            |scales: &VarLenArray<ObjectReference1>| match file.dereference(&scales[0]).unwrap() {
                ReferencedObject::Dataset(scale) => {
                    scale.name().rsplit('/').next().unwrap().to_string()
                }
                _ => panic!("a scale is a dataset"),
            };
        Vec::from_iter(list.read_raw().unwrap().iter().map(name))
    };
    assert_eq!(scales("monitors/a dump/E"), ["frequency", "x", "z", "component"]);
    assert_eq!(scales("monitors/a points/E_series"), ["time", "point", "component"]);
    assert_eq!(values(), before);
}
