//! The weights against 300-digit values from tests/reference/filon.py.

use std::vec::Vec;

use super::*;
use crate::clock::{Frequency, Wide};

const EPSILON: f64 = f64::EPSILON;

fn rows(name: &str) -> Vec<Vec<f64>> {
    let table = include_str!("../../tests/reference/filon.txt");
    let numbers = |line: &str| line.split_whitespace().map(|word| word.parse().unwrap()).collect();
    let rows: Vec<_> =
        table.lines().filter_map(|line| line.strip_prefix(name)).map(numbers).collect();
    assert!(!rows.is_empty());
    rows
}

/// The size that an integral against this oscillation typically has.
fn envelope(theta: f64) -> f64 {
    1.0 / theta.abs().max(1.0)
}

fn assert_close(found: &[f64], expected: &[f64], budget: f64, row: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        let excess = (found - expected).abs() / budget;
        assert!(excess <= 1.0, "{found:e} is {excess} budgets from {expected:e} in {row:?}");
    }
}

#[test]
fn moments_have_full_precision() {
    for row in rows("moments") {
        let moments = Oscillation::<4>::new(row[0]).moments;
        for (k, (&found, &expected)) in moments.iter().zip(&row[1..]).enumerate() {
            // Below the first zero of any of them, every digit counts, however small the value.
            let scale = if row[0].abs() <= 3.0 {
                expected.abs()
            } else {
                2.0 * envelope(row[0]) / f64::from(1 << k)
            };
            assert_close(
                &[found],
                &[expected],
                (3.0 * EPSILON * scale).max(f64::MIN_POSITIVE),
                &row,
            );
        }
    }
}

#[test]
fn node_weights_have_full_precision() {
    for row in rows("nodes") {
        let NodeWeights { cos, sin } = NodeWeights::new(&Oscillation::new(row[0]));
        assert_close(&[cos, sin].concat(), &row[1..], 8.0 * EPSILON * envelope(row[0]), &row);
    }
}

#[test]
fn pair_weights_survive_any_clustering() {
    for row in rows("pair") {
        let found = Response::new(&Oscillation::new(row[1])).pair(&Oscillation::new(row[0]));
        assert_close(&found, &row[2..], 8.0 * EPSILON * envelope(row[0]) * envelope(row[1]), &row);
    }
}

#[test]
fn phases_keep_their_digits_after_many_turns() {
    for row in rows("phase") {
        let phase = Frequency::new(row[0]).phase(Wide::new(row[1]).plus(row[2]));
        assert_close(&[phase.re, phase.im], &row[3..], 4.0 * EPSILON, &row);
    }
}
