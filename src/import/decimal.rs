//! A fast path for numbers such as `-12.345678`, which make up most of a model's text.

/// The most digits before the point. With eight after it, all digits still fit into an `f64`.
const WHOLE_DIGITS: usize = 6;

/// The number at the start of some text, and its length, if it has an optional minus sign, one to six
/// digits, and perhaps a point with up to eight more, and is followed by white space.
///
/// The digits make an integer that an `f64` holds exactly, and so does the power of ten by which it is
/// divided. The quotient is therefore rounded once, and correctly (Clinger, 1990).
#[inline(always)]
pub(super) fn short(text: &[u8; WHOLE_DIGITS + 11]) -> Option<(f64, usize)> {
    let sign = usize::from(text[0] == b'-');
    let (mut digits, mut length) = (0, sign);
    while text[length].is_ascii_digit() && length < sign + WHOLE_DIGITS {
        (digits, length) = (10 * digits + u64::from(text[length] - b'0'), length + 1);
    }
    if length == sign {
        return None;
    }
    let mut value = digits as u32 as f64;
    if text[length] == b'.' {
        let (fraction, count) = eight_digits(*text[length + 1..].first_chunk()?);
        (value, length) =
            ((digits * 100_000_000 + fraction) as i64 as f64 / 1e8, length + 1 + count);
    }
    (text[length] <= b' ').then_some((if sign == 1 { -value } else { value }, length))
}

/// The digits at the start of eight bytes, filled up to eight with zeros, and how many there were.
/// All bytes are worked on at once, within one integer.
#[inline(always)]
fn eight_digits(bytes: [u8; 8]) -> (u64, usize) {
    const EACH: u64 = 0x0101_0101_0101_0101;
    // A digit becomes its value. Any other byte becomes 10 or more, which adding 0x76 carries into its
    // top bit. A carry out of such a byte changes only the bytes after it.
    let values = u64::from_le_bytes(bytes) ^ (EACH * u64::from(b'0'));
    let others = (values | values.wrapping_add(EACH * 0x76)) & (EACH * 0x80);
    let values = values & ((others & others.wrapping_neg()) >> 7).wrapping_sub(1);

    // Neighbours are joined into numbers of two digits, then of four, and then of eight.
    let twos = (values * 10 + (values >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (twos * 100 + (twos >> 16)) & 0x0000_ffff_0000_ffff;
    (
        (fours.wrapping_mul(10_000) + (fours >> 32)) & 0xffff_ffff,
        others.trailing_zeros() as usize / 8,
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::hash;

    fn read(text: &str) -> Option<(f64, usize)> {
        short(format!("{text:20}").as_bytes().first_chunk().unwrap())
    }

    #[test]
    fn short_numbers_are_read_as_the_standard_library_reads_them() {
        for seed in 0..20_000 {
            let digits = |count: u64, stream: u64| -> String {
                (0..count).map(|k| char::from(b'0' + (hash(seed, stream + k) % 10) as u8)).collect()
            };
            let (sign, point) = (["", "-"][seed as usize % 2], ["", ".", "."][seed as usize % 3]);
            let fraction = digits(hash(seed, 0) % 9 * point.len() as u64, 20);
            let text = format!("{sign}{}{point}{fraction}", digits(1 + hash(seed, 1) % 6, 10));
            let (value, length) = read(&text).unwrap();
            assert_eq!(
                (value.to_bits(), length),
                (text.parse::<f64>().unwrap().to_bits(), text.len())
            );
        }
    }

    #[test]
    fn anything_else_is_left_to_the_general_reader() {
        let others = [
            "",
            "-",
            ".5",
            "+1",
            "1e5",
            "1.5e3",
            "1,5",
            "1.2.3",
            "1.5#",
            "1.\u{e9}",
            "1234567",
            "0.123456789",
            "1.:",
            "1./",
        ];
        assert_eq!(others.map(read), [None; 14]);
    }
}
