//! Radiance HDR files.

use super::texels::*;

/// A file without run-length coding, whose pixels are given in 128ths.
fn radiance(header: &str, resolution: &str, pixels: &[[u8; 3]]) -> Vec<u8> {
    // A pixel is mantissa · 2^(exponent − 136).
    let pixels = pixels.iter().flat_map(|&[red, green, blue]| [red, green, blue, 129]);
    format!("{header}\n\n{resolution}\n").bytes().chain(pixels).collect()
}

#[test]
fn the_signature_may_name_any_program() {
    for header in ["#?RADIANCE", "#?RGBE\nFORMAT=32-bit_rle_rgbe", "#?HDRShop\n# a comment"] {
        let file = radiance(header, "-Y 1 +X 1", &[[192, 64, 32]]);
        assert_texels(&file, [1, 1], |_, _| [1.5, 0.5, 0.25, 1.0]);
    }
}

#[test]
fn scanlines_may_run_in_any_direction() {
    // Upright, the rows are 2 3 4 and 5 6 7, in eighths.
    for (resolution, stored) in [
        ("-Y 2 +X 3", [2, 3, 4, 5, 6, 7]),
        ("-Y 2 -X 3", [4, 3, 2, 7, 6, 5]),
        ("+Y 2 +X 3", [5, 6, 7, 2, 3, 4]),
        ("+Y 2 -X 3", [7, 6, 5, 4, 3, 2]),
        ("+X 3 -Y 2", [2, 5, 3, 6, 4, 7]),
        ("+X 3 +Y 2", [5, 2, 6, 3, 7, 4]),
        ("-X 3 -Y 2", [4, 7, 3, 6, 2, 5]),
        ("-X 3 +Y 2", [7, 4, 6, 3, 5, 2]),
    ] {
        let file = radiance("#?RADIANCE", resolution, &stored.map(|value| [16 * value; 3]));
        assert_texels(&file, [3, 2], |x, y| grey((2 + x + 3 * y) as f32 / 8.0));
    }
}

#[test]
fn the_white_of_xyz_is_white() {
    // D65 is (0.950, 1, 1.089).
    let file = radiance("#?RADIANCE\nFORMAT=32-bit_rle_xyze", "-Y 1 +X 1", &[[122, 128, 139]]);
    crate::support::assert_near(texels(&file, [1, 1])[0], [1.0; 4], 0.015);
}

#[test]
fn damaged_files_are_refused() {
    let file = |resolution| radiance("#?RADIANCE", resolution, &[[9; 3]]);
    assert_refused(b"#?RADIANCE\nFORMAT", "ends within its Radiance header");
    assert_refused(&file("-Y 1 +Y 1"), "resolution line");
    assert_refused(&file("-Y 2 +X 1"), "ends before its last scanline");
    assert_refused(&file("-Y 16000 +X 16000"), "16000 x 16000 pixels, which cannot fit");
}
