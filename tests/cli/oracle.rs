//! Recomputes a front from the matrices' text, sharing no code with the solver.

use crate::sandbox::Sandbox;

fn distances(text: &str) -> Vec<Vec<f64>> {
    let cell = |cell: &str| f64::from(cell.parse::<f64>().unwrap() as f32);
    let row = |line: &str| line.split(',').skip(1).map(cell).collect();
    text.lines().skip(1).map(row).collect()
}

fn least(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(f64::INFINITY, f64::min)
}

/// Checks a CSV front against `c.csv` and `s.csv`, and returns its hypervolume.
pub fn check(sandbox: &Sandbox, p: usize, front: &str) -> f64 {
    let text = sandbox.read("c.csv");
    let ids: Vec<&str> = text.lines().next().unwrap().split(',').skip(1).collect();
    let (customers, sites) = (distances(&text), distances(&sandbox.read("s.csv")));
    assert!(front.starts_with("f1,f2,sites\n") && front.lines().count() > 1);
    let (mut left, mut above, mut hypervolume) = (0.0, f64::INFINITY, 0.0);
    for line in front.lines().skip(1) {
        let (values, open) = line.rsplit_once(',').unwrap();
        let number = |id| ids.iter().position(|known| *known == id).unwrap();
        let open: Vec<usize> = open.split('|').map(number).collect();
        assert!(open.len() == p && open.is_sorted_by(|a, b| a < b), "{line}");
        let to_open = |row: &Vec<f64>| least(open.iter().map(|&site| row[site]));
        let to_other = |&a: &usize| least(open.iter().filter(|&&b| b != a).map(|&b| sites[a][b]));
        let f1: f64 = customers.iter().map(to_open).sum();
        let f2: f64 = open.iter().map(to_other).sum();
        assert_eq!(values, format!("{f1},{f2}"));
        assert!(f1 > left && f2 < above, "dominated or out of order: {line}");
        hypervolume += (f1 - left) * f2;
        (left, above) = (f1, f2);
    }
    hypervolume
}
