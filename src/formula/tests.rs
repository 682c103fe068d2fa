//! Formulas against Rust's own arithmetic, their derivatives against differences, and their bounds
//! against samples.

use super::*;
use rand::{RngExt, SeedableRng, rngs::Xoshiro256PlusPlus};

type Random = Xoshiro256PlusPlus;

#[test]
fn operators_bind_as_on_paper() {
    let [x, y, z] = [3.0, -2.0, 0.5f64];
    for (text, expected) in [
        ("-x^2 + 2^3^2", 503.0),
        ("x – y - z", 4.5),
        ("x / y / z * 2", -6.0),
        ("y^-2 + y**3 + x^0", -6.75),
        ("min(x, y, z) * max(x, y) − 1e-1 + .5E1", -1.1),
        ("mod(y, x) + floor(-z) + abs(y)", 2.0),
        ("x^z + pow(e, y) + atan2(y, x)", x.sqrt() + y.exp() + y.atan2(x)),
        ("SIN(pi * Z) + ln(x) + 2 * 1", 3.0 + x.ln()),
        ("(x + 1) * 0 + 1 - 1 + 1", 1.0),
    ] {
        let found = Formula::parse(text).unwrap().evaluate([x, y, z]);
        assert!((found - expected).abs() < 1e-12, "{text} is {found}");
    }
}

#[test]
fn a_mistake_is_found_at_its_place() {
    let (deep, long) = ("(".repeat(100) + "x", "x+".repeat(3000));
    for (text, start, words) in [
        ("x^2 + 2y", 7, "expected an operator"),
        ("x + sqr(y)", 4, "unknown function `sqr`"),
        ("x + w", 4, "unknown name `w`"),
        ("x * (y + 1", 4, "never closed"),
        ("x + ", 4, "found its end"),
        ("", 0, "found its end"),
        ("sin x", 4, "`(` after `sin`"),
        ("1 + min(x)", 4, "2 or more arguments"),
        ("x + 1.2.3", 4, "not a number"),
        ("x + sqrt(-1)", 4, "not a finite number"),
        ("x + y / 0", 4, "divides by 0"),
        ("1 + mod(x, 1 - 1)", 4, "divides by 0"),
        ("y - (-1)^floor(x)", 4, "a base above 0"),
        ("x + 1e999", 4, "not a finite number"),
        ("x = é", 2, "found `=`"),
        (&deep, 64, "nested"),
        (&long, 4096, "characters"),
    ] {
        let mistake = Formula::parse(text).err().expect(text);
        assert!(mistake.span.start == start && mistake.message.contains(words), "{mistake:?}");
    }
}

fn random_formula(random: &mut Random, depth: u32) -> String {
    let mut pick = |words: &'static str| {
        let words = Vec::from_iter(words.split(' '));
        words[random.random_range(0..words.len())]
    };
    if depth == 0 {
        return pick("x y z x y z 0.7 2").to_owned();
    }
    let form = pick(
        "A+B A-B A*B A/B A+B A*B A^B A^2 A^3 A^-1 A^1.5 -A min(A,B) max(A,B) mod(A,B) atan2(A,B) sqrt(A) abs(A) \
         floor(A) exp(A) log(A) sin(A) cos(A) tan(A) asin(A) acos(A) atan(A) sinh(A) cosh(A) tanh(A)",
    );
    let [a, b] = [(); 2].map(|()| format!("({})", random_formula(random, depth - 1)));
    form.replace('A', &a).replace('B', &b)
}

#[test]
fn intervals_hold_every_value_and_every_slope() {
    let (mut random, mut slopes_checked) = (Random::seed_from_u64(1), 0);
    for round in 0..6000 {
        let text = random_formula(&mut random, 1 + round % 3);
        let Ok(formula) = Formula::parse(&text) else { continue };
        let [start, step] =
            [2.0, 0.8].map(|reach| [(); 3].map(|()| random.random_range(-reach..reach)));
        let bounds = formula.evaluate([0, 1, 2].map(|k| Dual {
            value: Interval::between(start[k], start[k] + step[k]),
            slope: Interval::constant(step[k]),
        }));
        let holds = |own: Interval, x: f64| {
            own.low <= x + 1e-9 * x.abs().max(1.0) && x - 1e-9 * x.abs().max(1.0) <= own.high
        };
        let at = |s: f64| {
            formula
                .evaluate([0, 1, 2].map(|k| Dual { value: start[k] + s * step[k], slope: step[k] }))
        };
        for s in (1..10).map(|tenths| f64::from(tenths) / 10.0) {
            let Dual { value, slope } = at(s);
            assert!(
                !value.is_finite() || holds(bounds.value, value),
                "{text}: {value} in {bounds:?}"
            );
            if value.is_finite() {
                assert!(!(value < -1e-9 && bounds.value.is_never_negative()), "{text}");
            }
            if bounds.value.is_continuous() && slope.is_finite() && value.abs() < 1e3 {
                assert!(holds(bounds.slope, slope), "{text}: {slope} in {bounds:?}");
                let difference = (at(s + 1e-7).value - at(s - 1e-7).value) / 2e-7;
                assert!((difference - slope).abs() < 1e-3 * slope.abs().max(1.0), "{text}");
                slopes_checked += 1;
            }
        }
    }
    assert!(slopes_checked > 20_000, "{slopes_checked}");
}
