//! Real files, from the public test data.

use super::texels::texels;
use crate::data::data;
use crate::support::*;

/// The means are those of the texels from Basis Universal's own transcoder.
#[test]
#[ignore = "needs LANCER_TEST_DATA"]
fn the_barn_lamps_uastc_textures_have_their_mean_colours() {
    for (name, expected) in [
        ("anisotropy", [156.376, 136.998, 212.131]),
        ("basecolor", [191.055, 148.759, 125.826]),
        ("normalbump", [126.951, 126.996, 254.877]),
        ("occlusionroughnessmetal", [213.056, 90.984, 214.324]),
    ] {
        let path = data(&format!("gltf/AnisotropyBarnLamp/AnisotropyBarnLamp_{name}.ktx2"));
        let texels = texels(&std::fs::read(path).unwrap(), [2048; 2]);
        let sum =
            |channel: usize| texels.iter().map(|texel| f64::from(texel[channel])).sum::<f64>();
        let means = [0, 1, 2].map(|channel| (255.0 * sum(channel) / texels.len() as f64) as f32);
        assert_near(means, expected, 0.001);
    }
}
