//! The command line: its options, its streams, its exit codes, and the files that it leaves.

use crate::support::*;

fn with_scene() -> Folder {
    let folder = Folder::new();
    folder.write("s.json", json!({"objects": [{"type": "sphere"}], "image": {"width": 20, "height": 10}, "filter": {"sigma": 1}}).to_string());
    folder
}

#[test]
fn options_change_the_scene_and_stats_go_to_standard_output() {
    let folder = with_scene();
    let run = folder.run("render s.json --size 7x5 --sampler poisson --samples 3 --filter box --seed 9 --threads 3 --set objects.0.type=box --stats -").done();
    let stats = run.json();
    assert_eq!([&stats["rays"]["eye"], &stats["triangles"], &stats["threads"]], [105, 12, 3]);
    assert!(
        ["load", "build", "render"]
            .iter()
            .all(|stage| stats["seconds"][stage].as_f64().unwrap() >= 0.0)
    );
    assert_eq!(run.err.lines().count(), 1, "{}", run.err);
    assert_eq!(image::image_dimensions(folder.path("s.png")).unwrap(), (7, 5));
}

#[test]
fn an_instruction_set_that_the_processor_lacks_is_refused() {
    let folder = with_scene();
    let mut command = folder.command("render s.json");
    command.env("LANCER_SIMD", "mmx");
    Run::of(command).refused(1, &["mmx", "scalar"]);
}

#[test]
fn wrong_usage_is_2_and_bad_input_is_1() {
    let folder = with_scene();
    folder.run("render").refused(2, &["SCENE"]);
    folder.run("render s.json --size 10").refused(2, &["800x600"]);
    folder.run("render s.json --sampler poison").refused(2, &["poisson"]);
    folder.run("render s.json --set camera.fov").refused(2, &["camera.fov=30"]);
    folder.run("render t.json").refused(1, &["t.json", "`s.json`?"]);
    folder.run("render s.json --samples 100000").refused(1, &["100000", "65536"]);
    folder.run("check s.json --set camera.fov=0,5").refused(1, &["camera.fov", "decimal point"]);
}

#[test]
fn the_output_is_checked_before_anything_is_rendered() {
    let folder = with_scene();
    std::fs::create_dir(folder.path("folder.png")).unwrap();
    for (option, cause) in [
        ("-o none/a.png", "no folder `none`"),
        ("-o a.txt", ".exr"),
        ("-o folder.png", "is a folder"),
        ("--stats none/s", "no folder"),
    ] {
        folder
            .run(&format!("render s.json --size 16000x16000 --samples 65536 {option}"))
            .refused(1, &[cause]);
    }
    assert_eq!(folder.names(), ["folder.png", "s.json"]);
}

#[test]
fn a_failed_run_leaves_the_old_file_and_inputs_are_never_overwritten() {
    let folder = with_scene();
    let old = std::fs::read(folder.image("s.png", [1, 1], |_, _| [1, 2, 3])).unwrap();
    folder.run("render s.json --set objects.0.radius=-1").refused(1, &["radius"]);
    folder
        .run(r#"render s.json --set background={"type":"image","file":"s.png"}"#)
        .refused(1, &["one of the files that are read"]);
    folder
        .run("render s.json -o t.png --stats s.json")
        .refused(1, &["one of the files that are read"]);
    let half_written = lancer::Destination::new(folder.path("s.png")).unwrap().write(|file| {
        std::io::Write::write_all(file, &[0; 100_000])?;
        Err(std::io::ErrorKind::StorageFull.into())
    });
    assert_says(&half_written.unwrap_err().to_string(), &["s.png"]);
    assert_eq!(
        (folder.read("s.png"), folder.names()),
        (old, vec!["s.json".to_owned(), "s.png".to_owned()])
    );
}

#[test]
fn new_writes_a_scene_that_checks_and_renders_and_never_overwrites() {
    let folder = Folder::new();
    folder.run("new a/b").done();
    assert_says(&folder.run("check a/b/scene.json").done().out, &["0 warnings", "objects:   4"]);
    folder.run("render a/b/scene.json --size 40x30").done();
    assert_eq!(folder.read("a/b/scene.schema.json"), folder.run("schema").done().out.as_bytes());
    folder.run("new a/b").refused(1, &["exists already"]);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish"] {
        assert_says(
            &Folder::new().run(&format!("completions {shell}")).done().out,
            &["sampler", "poisson"],
        );
    }
}
