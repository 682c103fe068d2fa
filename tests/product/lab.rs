//! The discrete kernels, and `diff`.

use crate::support::*;
use lancer::lab::Difference;

#[test]
fn a_discrete_kernel_averages_a_larger_picture_with_its_outer_product() {
    let ball = json!([{"type": "sphere", "radius": 0.83}]);
    for row in [&[1, 2, 1][..], &[1, 2, 3, 2, 1], &[1, 2, 3, 4, 3, 2, 1]] {
        let (side, total) = (row.len() as u32, row.iter().sum::<u32>().pow(2) as f32);
        let large = render(head_on(6 * side, json!({"objects": ball})));
        let small = render(head_on(
            6,
            json!({"objects": ball, "sampler": {"type": "regular", "samples": side * side}, "filter": {"type": format!("discrete{side}")}}),
        ));
        for (x, y) in (0..36).map(|k| (k % 6, k / 6)) {
            let term = |k: u32| {
                (row[(k % side) as usize] * row[(k / side) as usize]) as f32
                    * large.pixel(x * side + k % side, y * side + k / side)[0]
            };
            assert_grey(rgb(&small, x, y), (0..side * side).map(term).sum::<f32>() / total);
        }
    }
}

#[test]
fn ssim_and_flip_agree_with_their_authors_programs() {
    // The expected values are from scikit-image's `structural_similarity`, with `gaussian_weights`
    // and without `use_sample_covariance`, and from the LDR mode of `flip-evaluator`.
    let first = |x: u32, y: u32| {
        [(x * 4) % 256, (y * 5) % 256, ((x / 8 + y / 8) % 2) * 200].map(|code| code as u8)
    };
    let others: [&dyn Fn(u32, u32) -> [u8; 3]; 3] = [
        &|x, y| {
            first(x, y).map(|code| code.saturating_add(((x * x + 7 * y * y + x * y) % 23) as u8))
        },
        &|x, y| first(x + 2, y + 1),
        &|x, y| [first(x, y)[2], first(x, y)[0], 255 - first(x, y)[1]],
    ];
    let folder = Folder::new();
    for (other, expected) in
        others.into_iter().zip([[0.84077, 0.23274], [0.72563, 0.28211], [0.10821, 0.82393]])
    {
        let found = Difference::of_files(
            folder.image("a.png", [61, 47], first),
            folder.image("b.png", [61, 47], other),
        )
        .unwrap();
        assert_near([found.ssim as f32, found.flip as f32], expected, 2e-4);
    }
}

#[test]
fn diff_sets_the_exit_code_by_its_threshold() {
    let folder = Folder::new();
    for (name, size, code) in [("a.png", 4, 100), ("b.png", 4, 151), ("c.png", 5, 0)] {
        folder.image(name, [size; 2], |_, _| [code; 3]);
    }
    assert_says(
        &folder.run("diff a.png b.png --threshold 0.21 -o map.png").done().out,
        &["RMSE  0.200000", "PSNR  13.979"],
    );
    folder.run("diff a.png a.png --threshold 0").done();
    folder.run("diff a.png b.png --threshold 0.19").refused(1, &["rmse", "above"]);
    folder.run("diff a.png b.png --threshold 20 --measure psnr").refused(1, &["psnr", "below"]);
    folder.run("diff a.png c.png").refused(1, &["4 x 4", "5 x 5"]);
    folder.run("diff a.png b.png -o a.png").refused(1, &["would be lost"]);
}

#[test]
fn hdr_flip_agrees_with_its_authors_program() {
    // The expected values are from the HDR mode of `flip-evaluator`.
    let first = |x: u32, y: u32| {
        [
            (x as f32 / 4.0 - 8.0).exp2(),
            0.02 + y as f32 / 20.0,
            ((x / 8 + y / 8) % 2 * 3) as f32 + 0.01,
        ]
    };
    let noisy = |x, y| {
        first(x, y).map(|light| light * (1.0 + ((x * x + 7 * y * y + x * y) % 23) as f32 / 50.0))
    };
    let folder = Folder::new();
    let write = |name: &str, color: &dyn Fn(u32, u32) -> [f32; 3]| {
        image::Rgb32FImage::from_fn(61, 47, |x, y| color(x, y).into())
            .save(folder.path(name))
            .unwrap()
    };
    write("first.exr", &first);
    write("noisy.exr", &noisy);
    write("moved.exr", &|x, y| first(x + 2, y + 1));
    for (other, expected) in [("noisy.exr", 0.27939), ("moved.exr", 0.35977)] {
        let found = folder.run(&format!("diff first.exr {other} --json")).done().json();
        assert_near([found["hdr_flip"].as_f64().unwrap() as f32], [expected], 3e-4);
    }
    folder
        .run("diff first.exr moved.exr --measure hdr-flip --threshold 0.1")
        .refused(1, &["hdr-flip is"]);
    folder.image("a.png", [61, 47], |_, _| [0; 3]);
    folder.run("diff first.exr a.png --measure hdr-flip --threshold 1").refused(1, &["floats"]);
}
