//! Encoders for Basis Universal's blocks, of the simplest kind that each format allows.

/// A stream of bits, which fills each byte from its lowest bit.
#[derive(Default)]
struct Bits(Vec<bool>);

impl Bits {
    fn number(&mut self, value: u32, length: u32) -> &mut Self {
        self.0.extend((0..length).map(|bit| value >> bit & 1 == 1));
        self
    }

    /// A Huffman table in which each of 256 symbols has a code of 8 bits. Those lengths are
    /// Huffman-coded in turn. Only the sixth kind of length, 8, has a code, and that is one 0.
    fn table(&mut self) -> &mut Self {
        self.number(256, 14).number(6, 5).number(0, 5 * 3).number(1, 3);
        self.0.extend([false; 256]);
        self
    }

    /// A symbol of such a table, whose code is the symbol itself from its highest bit down.
    fn symbol(&mut self, symbol: u8) -> &mut Self {
        self.number(symbol.reverse_bits().into(), 8)
    }

    fn bytes(&self) -> Vec<u8> {
        let byte =
            |bits: &[bool]| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit));
        self.0.chunks(8).map(byte).collect()
    }
}

/// A UASTC block in mode 8, which is one colour.
pub fn uastc_block(color: [u8; 4]) -> Vec<u8> {
    let mut block = Bits::default().number(0x17, 5).number(u32::from_le_bytes(color), 32).bytes();
    block.resize(16, 0);
    block
}

/// The value in a column of an [`etc1s`] block, for a base colour of 5 bits. Column x takes the
/// xth offset of ETC1's first intensity table.
pub fn etc1s_value(base: u8, column: u32) -> u8 {
    (base << 3 | base >> 2).saturating_add_signed([-8, -2, 2, 8][column as usize])
}

/// The global data and the level of an ETC1S texture of 2 x 1 blocks. Each slice gives the base
/// colours of its two blocks.
pub fn etc1s(slices: &[[[u8; 3]; 2]]) -> (Vec<u8>, Vec<u8>) {
    // An endpoint is an intensity table and a base colour, each as a step from the one before.
    let (mut endpoints, mut last) = (Bits::default(), [16; 3]);
    endpoints.table().table().table().table().number(0, 1);
    for &color in slices.as_flattened() {
        endpoints.symbol(0);
        for channel in 0..3 {
            endpoints.symbol((32 + color[channel] - last[channel]) % 32);
        }
        last = color;
    }
    let endpoints = endpoints.bytes();
    // There is one selector, stored raw. Each of its rows is 0, 1, 2, 3.
    let selectors = Bits::default().number(0b100, 3).number(0xe4e4_e4e4, 32).bytes();
    let tables = Bits::default().table().table().table().table().number(1, 13).bytes();

    let (mut level, mut places) = (Vec::new(), [0; 4]);
    for index in 0..slices.len() {
        // The first symbol says that no endpoint is predicted. Then each block has the step to its
        // endpoint, and its selector.
        let symbols = [0xff, 2 * index as u8, 0, 1, 0];
        places[2 * index..][..2].copy_from_slice(&[level.len(), symbols.len()]);
        level.extend(symbols.map(u8::reverse_bits));
    }
    let counts = (2 * slices.len()) | 1 << 16;
    let words =
        [counts, endpoints.len(), selectors.len(), tables.len(), 0, 0].into_iter().chain(places);
    let header = words.flat_map(|word| (word as u32).to_le_bytes()).collect();
    ([header, endpoints, selectors, tables].concat(), level)
}
