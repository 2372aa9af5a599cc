use super::crowding::survivors;
use super::*;
use crate::support::random::Random;
use crate::testing::{efficient, subsets};

#[test]
fn hypervolumes_agree_with_moocore() {
    for (count, axes, expected) in [
        (9, 2, 7888.0),
        (200, 2, 9652.0),
        (9, 3, 531834.0),
        (200, 3, 794203.0),
    ] {
        let key = |i: i32| {
            [
                f64::from(i * 37 % 101 + 1),
                f64::from(i * i * 11 % 103) + 0.5,
                -f64::from(i * 53 % 97),
            ]
        };
        let mut keys: Vec<Key> = (0..count).map(key).collect();
        keys.sort_by(|a, b| a[0].total_cmp(&b[0]));
        assert_eq!(hypervolume(&keys, &[3.0, 2.0, -90.0][..axes]), expected);
    }
}

/// Points on and just below a plane, on a grid of `steps`.
fn cloud(count: usize, axes: usize, steps: usize, random: &mut Random) -> Vec<Key> {
    let mut key = |_| {
        let [a, b, slack] = [steps, steps, 3].map(|bound| random.below(bound) as f64);
        match axes {
            2 => [a + 1.0, (steps as f64 - a) * 3.0 + slack, 0.0],
            _ => [a + 1.0, b + 1.0, -(a + b + slack)],
        }
    };
    (0..count).map(&mut key).collect()
}

#[test]
fn a_solid_archive_keeps_the_efficient_keys_under_concurrent_inserts() {
    let keys = cloud(1500, 3, 14, &mut Random::new(1, 0));
    let archive = Archive::default();
    std::thread::scope(|scope| {
        for part in keys.chunks(400) {
            scope.spawn(|| {
                part.iter()
                    .for_each(|key| archive.publish(&[(*key, Plan::new(&[0]))]))
            });
        }
    });
    assert_eq!(archive.snapshot().keys(), efficient(&keys));
}

#[test]
fn representatives_hold_the_extremes_and_nearly_or_all_of_the_best_volume() {
    for (seed, axes) in (0..24).zip([2, 3].into_iter().cycle()) {
        let keys = efficient(&cloud(13, axes, 60, &mut Random::new(seed, 1)));
        let (reference, count) = (&[0.0, 0.0, -200.0][..axes], axes + seed as usize / 2 % 4);
        let volume = |indices: &[usize]| {
            hypervolume(
                &indices.iter().map(|&index| keys[index]).collect::<Vec<_>>(),
                reference,
            )
        };
        let has_extremes = |indices: &[usize]| {
            (0..axes).all(|axis| {
                indices
                    .iter()
                    .any(|&index| keys.iter().all(|key| key[axis] <= keys[index][axis]))
            })
        };
        let chosen = representatives(&keys, reference, count);
        assert!(
            chosen.len() == count && chosen.is_sorted_by(|a, b| a < b) && has_extremes(&chosen)
        );
        let all = subsets(&(0..keys.len() as u32).collect::<Vec<_>>(), count);
        let all = all.iter().map(|subset| {
            subset
                .iter()
                .map(|&index| index as usize)
                .collect::<Vec<_>>()
        });
        let best = all
            .filter(|subset| has_extremes(subset))
            .map(|subset| volume(&subset))
            .fold(0.0, f64::max);
        assert!(volume(&chosen) >= best * if axes == 2 { 1.0 } else { 0.97 });
    }
}

#[test]
fn a_crowded_front_is_thinned_with_little_loss() {
    let key = |i: i32| {
        [
            f64::from(i / 110),
            f64::from(i % 110),
            -f64::from(i / 110 + i % 110),
        ]
    };
    let keys: Vec<Key> = (0..110 * 110).map(key).collect();
    let is_kept = survivors(&keys);
    let kept: Vec<Key> = (0..keys.len())
        .filter(|&index| is_kept[index])
        .map(|index| keys[index])
        .collect();
    assert!(keys.len() > MOST_POINTS && (5000..=8000).contains(&kept.len()));
    assert!(kept.contains(&keys[0]) && kept.contains(&keys[keys.len() - 1]));
    let reference = [0.0, 0.0, -300.0];
    assert!(hypervolume(&kept, &reference) > 0.995 * hypervolume(&keys, &reference));
}
