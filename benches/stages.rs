//! Each stage by itself: `cargo bench --bench stages`.

mod common;

use common::Mesh;
use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};
use lancer::{Description, Renderer, Value, json};
use std::time::Duration;

fn knot(triangles: usize, material: &Value) -> (Description, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("knot.ply");
    std::fs::write(&file, Mesh::knot(triangles).file("binary")).unwrap();
    let scene = json!({
        "image": {"width": 512, "height": 512},
        "sampler": {"type": "regular", "samples": 1},
        "filter": {"type": "box"},
        "lights": [],
        "objects": [{"type": "mesh", "file": file, "material": material}],
    });
    (Description::from_json(scene), folder)
}

/// Reading text meshes, vertex normals included, at two sizes.
fn load(criterion: &mut Criterion) {
    let (mut group, folder) = (criterion.benchmark_group("load"), tempfile::tempdir().unwrap());
    for kind in ["obj", "ply", "stl", "nff"] {
        for triangles in [100_000, 1_000_000] {
            let (file, bytes) =
                (folder.path().join("knot").with_extension(kind), Mesh::knot(triangles).file(kind));
            std::fs::write(&file, &bytes).unwrap();
            group.throughput(Throughput::BytesDecimal(bytes.len() as u64));
            group.bench_function(BenchmarkId::new(kind, triangles), |bencher| {
                bencher.iter(|| Description::load(&file).unwrap());
            });
        }
    }
}

fn tessellate(criterion: &mut Criterion) {
    let displacement =
        json!({"texture": {"type": "noise", "scale": 8}, "height": 0.1, "edge_length": 0.0044});
    let ball = || {
        Description::from_json(
            json!({"objects": [{"type": "sphere", "material": {"displacement": displacement}}]}),
        )
    };
    let mut group = criterion.benchmark_group("tessellate");
    group.throughput(Throughput::Elements(ball().build().unwrap().summary().triangles));
    group.bench_function("sphere", |bencher| {
        bencher.iter_custom(|runs| total(runs, || ball().build().unwrap().summary().load_seconds));
    });
}

fn build(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("build");
    for triangles in [100_000, 1_000_000] {
        let (_, folder) = knot(triangles, &json!({}));
        let fresh = || Description::load(folder.path().join("knot.ply")).unwrap();
        group.throughput(Throughput::Elements(triangles as u64));
        group.bench_function(BenchmarkId::from_parameter(triangles), |bencher| {
            bencher.iter_custom(|runs| {
                total(runs, || fresh().build().unwrap().summary().build_seconds)
            });
        });
    }
}

/// Without lights little else is done. Eye rays stay together, and glass scatters them.
fn traverse(criterion: &mut Criterion) {
    for (name, material) in
        [("eye rays", json!({})), ("through glass", json!({"reflect": 0.1, "transmit": 0.9}))]
    {
        render(criterion, "traverse", name, &knot(100_000, &material).0);
    }
}

fn frame(criterion: &mut Criterion) {
    for name in ["whitted", "still-life"] {
        let mut description =
            Description::load(format!("{}/scenes/{name}.json", env!("CARGO_MANIFEST_DIR")))
                .unwrap();
        description.set("image", json!({"width": 320, "height": 200})).unwrap();
        render(criterion, "frame", name, &description);
    }
}

/// The throughput is in rays.
fn render(criterion: &mut Criterion, group: &str, name: &str, description: &Description) {
    let (scene, mut group) = (description.build().unwrap(), criterion.benchmark_group(group));
    let render = || Renderer::new(&scene).render().unwrap();
    group.throughput(Throughput::Elements(render().stats.rays.total()));
    group.bench_function(name, |bencher| bencher.iter(render));
}

fn total(runs: u64, seconds: impl Fn() -> f64) -> Duration {
    Duration::from_secs_f64((0..runs).map(|_| seconds()).sum())
}

criterion_group! {
    name = stages;
    config = Criterion::default().sample_size(10).warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = load, tessellate, build, traverse, frame
}
criterion_main!(stages);
