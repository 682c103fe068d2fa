//! One lane, for a processor without vector instructions.

use super::{Simd, read_word};

#[derive(Clone, Copy, Debug)]
pub(crate) struct One;

macro_rules! operations {
    ($($name:ident($($operand:ident: $kind:ty),*) -> $result:ty = $body:expr;)*) => {$(
        #[inline(always)]
        fn $name(self, $($operand: $kind),*) -> $result {
            $body
        }
    )*};
}

impl Simd for One {
    const LANES: usize = 1;
    type Register = f32;
    type Mask = bool;

    #[inline(never)]
    fn enabled<T, R>(self, state: &mut T, work: impl FnOnce(&mut T) -> R) -> R {
        work(state)
    }

    operations! {
        broadcast(value: f32) -> f32 = value;
        load(values: &[f32]) -> f32 = values[0];
        store(register: f32, values: &mut [f32]) -> () = values[0] = register;
        gather(table: &[u8], offset: f32) -> f32 = f32::from_bits(read_word(table, offset.to_bits()));

        add(a: f32, b: f32) -> f32 = a + b;
        sub(a: f32, b: f32) -> f32 = a - b;
        mul(a: f32, b: f32) -> f32 = a * b;
        div(a: f32, b: f32) -> f32 = a / b;
        mul_add(a: f32, b: f32, c: f32) -> f32 = a * b + c;
        min(a: f32, b: f32) -> f32 = if a < b { a } else { b };
        max(a: f32, b: f32) -> f32 = if a > b { a } else { b };
        sqrt(a: f32) -> f32 = a.sqrt();
        neg(a: f32) -> f32 = -a;
        abs(a: f32) -> f32 = a.abs();
        copysign(a: f32, sign: f32) -> f32 = a.copysign(sign);
        least(a: f32) -> f32 = a;
        greatest(a: f32) -> f32 = a;

        add_integers(a: f32, b: f32) -> f32 = f32::from_bits(a.to_bits().wrapping_add(b.to_bits()));
        and_integers(a: f32, b: f32) -> f32 = f32::from_bits(a.to_bits() & b.to_bits());
        shift_left(a: f32, bits: u32) -> f32 = f32::from_bits(a.to_bits() << bits);
        shift_right(a: f32, bits: u32) -> f32 = f32::from_bits(a.to_bits() >> bits);
        integers_to_floats(a: f32) -> f32 = a.to_bits() as f32;

        less(a: f32, b: f32) -> bool = a < b;
        at_most(a: f32, b: f32) -> bool = a <= b;
        equal_integers(a: f32, b: f32) -> bool = a.to_bits() == b.to_bits();
        both(a: bool, b: bool) -> bool = a & b;
        select(mask: bool, yes: f32, no: f32) -> f32 = if mask { yes } else { no };
        bits_of(mask: bool) -> u32 = mask.into();
        mask_of(bits: u32) -> bool = bits & 1 == 1;
    }
}
