//! Crops, shards and checkpoints against the picture that is made in one piece.

use crate::support::*;
use lancer::job::{Event, Job, Options, Shard, merge};
use lancer::{Crop, Stage};
use std::sync::atomic::{AtomicBool, Ordering};

fn options(change: impl FnOnce(&mut Options)) -> Options {
    let mut options = Options::default();
    change(&mut options);
    options
}

/// The layers of an EXR file, bit for bit.
fn bits(path: std::path::PathBuf) -> Vec<u32> {
    let channels =
        exr::prelude::read_first_flat_layer_from_file(path).unwrap().layer_data.channel_data.list;
    channels
        .iter()
        .flat_map(|channel| channel.sample_data.values_as_f32().map(f32::to_bits))
        .collect()
}

/// Runs a job on one thread, and stops it once a share of it is done.
fn stop_at(share: f64, job: &Job) {
    let (stop, pool) =
        (AtomicBool::new(false), rayon::ThreadPoolBuilder::new().num_threads(1).build().unwrap());
    let watch = |event| {
        _ = stop
            .fetch_or(matches!(event, Event::Progress(done) if done >= share), Ordering::Relaxed)
    };
    assert!(pool.install(|| job.run(&stop, watch)).unwrap_err().is_cancelled());
}

#[test]
fn crops_shards_and_resumed_renders_equal_the_whole_for_every_sampler_and_filter() {
    let (folder, mut description) = (Folder::new(), bundled("penumbra", [70, 37]));
    for (sampler, filter) in sampler_names()
        .iter()
        .flat_map(|sampler| filter_names().into_iter().map(move |filter| (sampler, filter)))
    {
        description
            .set("sampler", json!({"type": sampler, "samples": 9}))
            .and(description.set("filter.type", &*filter))
            .unwrap();
        let job = |name: &str, options: Options| {
            Job::new(&description, folder.path(name), &options).unwrap()
        };
        let run =
            |name: &str, options: Options| job(name, options).run(&false.into(), |_| ()).unwrap();
        run("whole.exr", Options::default());

        let scene = description.build().unwrap();
        let whole = Renderer::new(&scene).render().unwrap().image;
        for [x, y, width, height] in [[31, 30, 3, 4], [0, 0, 1, 1], [33, 5, 37, 32]] {
            let part =
                Renderer::new(&scene).crop(Crop { x, y, width, height }).render().unwrap().image;
            assert!(
                (0..width * height).all(|k| part.pixel(k % width, k / width)
                    == whole.pixel(x + k % width, y + k / width)),
                "{sampler}, {filter}"
            );
        }

        let part = |index| {
            run(
                &format!("{index}.exr"),
                options(|options| options.shard = Some(Shard { index, count: 2 })),
            )
            .files
            .remove(0)
        };
        merge(&[2, 1].map(part), folder.path("merged.exr")).unwrap();
        stop_at(0.5, &job("resumed.exr", Options::default()));
        assert_eq!(run("resumed.exr", options(|options| options.resume = true)).resumed, 0.5);
        assert!(
            ["merged.exr", "resumed.exr"]
                .iter()
                .all(|name| bits(folder.path(name)) == bits(folder.path("whole.exr"))),
            "{sampler}, {filter}"
        );
    }
    assert_eq!(folder.names(), ["1.exr", "2.exr", "merged.exr", "resumed.exr", "whole.exr"]);
}

#[test]
fn an_8_bit_file_is_the_same_with_or_without_a_film_of_floats() {
    let (folder, mut description) = (Folder::new(), bundled("penumbra", [70, 37]));
    for (samples, filter, tone) in
        [(1, "box", "none"), (4, "box", "reinhard"), (4, "gaussian", "filmic"), (1, "cone", "none")]
    {
        description.set("sampler", json!({"samples": samples})).unwrap();
        description.set("filter.type", filter).and(description.set("image.tone", tone)).unwrap();
        let floats = Renderer::new(&description.build().unwrap()).render().unwrap().image;
        floats.save(folder.path("floats.ppm")).unwrap();

        let job = |name: &str, change: &dyn Fn(&mut Options)| {
            Job::new(&description, folder.path(name), &options(change)).unwrap()
        };
        let run = |job: Job| job.run(&false.into(), |_| ()).unwrap();
        run(job("whole.ppm", &|_| ()));
        stop_at(0.5, &job("resumed.ppm", &|_| ()));
        assert_eq!(run(job("resumed.ppm", &|options| options.resume = true)).resumed, 0.5);
        let part = |index| {
            let shard = Some(Shard { index, count: 2 });
            run(job(&format!("{index}.exr"), &|options| options.shard = shard)).files.remove(0)
        };
        merge(&[1, 2].map(part), folder.path("merged.ppm")).unwrap();
        for name in ["whole.ppm", "resumed.ppm", "merged.ppm"] {
            assert!(folder.read(name) == folder.read("floats.ppm"), "{name}, {filter}, {tone}");
        }
    }
}

#[test]
fn a_pixel_of_one_sample_is_the_same_with_or_without_sums() {
    let mut description = bundled("penumbra", [70, 37]);
    description.set("sampler", json!({"samples": 1})).unwrap();
    description.set("filter.type", "box").and(description.set("image.transparent", true)).unwrap();
    let scene = description.build().unwrap();
    // A render with a stage always sums its samples.
    let summed = Renderer::new(&scene).stages(&[Stage::Depth]).render().unwrap().image;
    for crop @ Crop { x, y, width, height } in
        [Crop { x: 0, y: 0, width: 70, height: 37 }, Crop { x: 29, y: 3, width: 40, height: 31 }]
    {
        let image = Renderer::new(&scene).crop(crop).render().unwrap().image;
        let mut places = (0..width * height).map(|k| (k % width, k / width));
        assert!(places.all(|(u, v)| image.pixel(u, v) == summed.pixel(x + u, y + v)));
    }
}

#[test]
fn shards_share_frames_with_crops_and_stages_even_when_some_get_nothing() {
    let (folder, description) = (Folder::new(), bundled("bounce", [70, 40]));
    let run = |name: &str, shard| {
        let crop = Some(Crop { x: 20, y: 3, width: 30, height: 20 });
        let options = options(|options| {
            (options.crop, options.stages, options.frames, options.shard) =
                (crop, vec![Stage::Diffuse, Stage::Depth], Some(4..=6), shard)
        });
        Job::new(&description, folder.path(name), &options)
            .unwrap()
            .run(&false.into(), |_| ())
            .unwrap()
            .files
    };
    let whole = run("whole.exr", None);
    for count in [2, 3, 9] {
        let parts = Vec::from_iter(
            (1..=count)
                .flat_map(|index| run(&format!("{index}.exr"), Some(Shard { index, count }))),
        );
        assert!(
            merge(&parts, folder.path("merged.exr"))
                .unwrap()
                .into_iter()
                .map(bits)
                .eq(whole.iter().cloned().map(bits))
        );
    }
}

const BALL: &str = r#"{"image": {"width": 100, "height": 70}, "objects": [{"type": "sphere", "material": {"diffuse": {"type": "image", "file": "skin.png"}}}]}"#;

fn ball() -> Folder {
    let folder = Folder::new();
    folder.write("ball.json", BALL);
    folder.image("skin.png", [2, 2], |x, y| [200, 200 * x as u8, 200 * y as u8]);
    folder
}

#[test]
fn merge_names_what_is_missing_doubled_foreign_or_damaged() {
    let folder = ball();
    for options in ["1/3 -o a.exr", "2/3 -o b.exr", "3/3 -o c.exr", "3/3 -o other.exr --seed 1"] {
        folder.run(&format!("render ball.json --shard {options}")).done();
    }
    folder.run("merge a.exr b.exr other.exr a.exr skin.png -o out.png").refused(
        1,
        &["3/3 is missing", "1/3 is given twice", "`other.exr` is from another job", "skin.png"],
    );
    folder.run("merge a.exr b.exr c.exr -o c.exr").refused(1, &["would be lost"]);
    let whole = folder.read("c.exr");
    let flipped = Vec::from_iter(
        whole.iter().enumerate().map(|(at, byte)| byte ^ u8::from(at == whole.len() / 3)),
    );
    for damaged in [&whole[..whole.len() / 3], &flipped] {
        folder.write("c.exr", damaged);
        folder.run("merge a.exr b.exr c.exr -o out.png").refused(1, &["`c.exr` is damaged"]);
    }
    assert!(!folder.path("out.png").exists());
    folder.run("render ball.json --shard 0/3").refused(2, &["from 1"]);
}

#[test]
fn a_torn_or_foreign_checkpoint_is_never_mixed_in() {
    let folder = ball();
    stop_at(
        0.5,
        &Job::new(
            &Description::load(folder.path("ball.json")).unwrap(),
            folder.path("out.ppm"),
            &Options::default(),
        )
        .unwrap(),
    );
    let kept = folder.read("out.ppm.checkpoint");
    let resumed = |checkpoint: &[u8], options: &str, complaint: &str| {
        folder.write("out.ppm.checkpoint", checkpoint);
        assert_says(
            &folder.run(&format!("render ball.json -o out.ppm --resume {options}")).done().err,
            &[complaint],
        );
        folder.run(&format!("render ball.json -o whole.ppm {options}")).done();
        assert!(
            folder.read("out.ppm") == folder.read("whole.ppm")
                && !folder.path("out.ppm.checkpoint").exists()
        );
    };
    resumed(&kept, "", "50% was done");
    resumed(&kept[..kept.len() - 9], "", "torn");
    resumed(&[&kept[..30_000], &[7; 8], &kept[30_008..]].concat(), "", "torn");
    resumed(&kept[..40], "", "damaged");
    resumed(&kept, "--samples 3", "other settings");
    folder.write("out.exr.checkpoint", &kept);
    assert_says(&folder.run("render ball.json -o out.exr --resume").done().err, &["8-bit"]);
    folder.image("skin.png", [2, 2], |_, _| [9; 3]);
    resumed(&kept, "", "other files");
    assert_eq!(folder.read("out.ppm.checkpoint.3"), kept);
}

#[test]
fn a_part_and_a_checkpoint_of_format_version_1_still_open() {
    let folder = Folder::new();
    for name in ["scene.json", "1.exr", "2.exr", "out.png.checkpoint"] {
        folder.write(name, std::fs::read(project("tests/stored/1").join(name)).unwrap());
    }
    let note = ["written by lancer 0.1.0, and this is", "may differ at the join"];
    assert_says(&folder.run("merge 1.exr 2.exr -o merged.png").done().err, &note);
    let resumed = folder.run("render scene.json -o out.png --resume").done().err;
    assert_says(&resumed, &["% was done already", note[0], note[1]]);

    // One release's part joins another's, and only the other's is noted.
    assert_says(&folder.run("render scene.json --shard 1/2 -o 1.exr --resume").done().err, &note);
    folder.run("render scene.json --shard 2/2 -o 2.exr").done();
    let release = format!(r#""release":"{}""#, env!("CARGO_PKG_VERSION"));
    assert!(String::from_utf8_lossy(&folder.read("2.exr")).contains(&release));
    let mixed = folder.run("merge 1.exr 2.exr -o mixed.png").done().err;
    assert_says(&mixed, &["the part `1.exr` was", note[1]]);
    folder.run("render scene.json --shard 1/2 -o 1.exr").done();
    assert!(!folder.run("merge 1.exr 2.exr -o own.png").done().err.contains("warning"));

    folder.run("render scene.json -o whole.png").done();
    for name in ["merged.png", "mixed.png", "out.png"] {
        folder.run(&format!("diff whole.png {name} --measure max --threshold 0.005")).done();
    }
}

#[test]
fn the_first_releases_work_on_a_model_or_on_all_stages_is_finished_as_it_began() {
    let folder = Folder::new();
    for name in ["model.obj", "model.png", "model.png.checkpoint", "model-1.exr"] {
        let stored = std::fs::read(project("tests/stored/1").join(name)).unwrap();
        folder.write(&name.replace("model.png", "out.png"), stored);
    }
    std::fs::rename(folder.path("out.png"), folder.path("whole.png")).unwrap();
    let job = "render model.obj --size 96x64 --samples 1024 --resume -o out.png";
    assert_says(&folder.run(job).done().err, &["begun by an earlier lancer", "% was done already"]);
    folder.run("diff whole.png out.png --measure max --threshold 0.005").done();
    assert!(!folder.run(&job.replace("1024", "1")).done().err.contains("earlier"));

    let shard = "render model.obj --size 8x8 --aov all --shard 1/1 --resume -o model-1.exr";
    assert_says(&folder.run(shard).done().err, &["begun by an earlier lancer", "100% was done"]);
}

#[cfg(unix)]
#[test]
fn a_killed_render_goes_on_and_a_full_disk_loses_nothing() {
    use std::process::{Command, Stdio};
    let (folder, render) =
        (ball(), "render ball.json --size 640x480 --samples 32 --threads 1 -o out.ppm --resume");
    folder.run("render ball.json --size 640x480 --samples 32 -o whole.ppm").done();
    folder.write("out.ppm", "old");
    let length =
        || std::fs::metadata(folder.path("out.ppm.checkpoint")).map_or(0, |found| found.len());
    for (signal, code) in [("KILL", None), ("TERM", Some(143)), ("INT", Some(130))] {
        let (before, mut child) =
            (length(), folder.command(render).stderr(Stdio::piped()).spawn().unwrap());
        while length() < before + 100_000 && child.try_wait().unwrap().is_none() {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        Command::new("sh")
            .args(["-c", &format!("kill -{signal} {}", child.id())])
            .status()
            .unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!(
            (output.status.code(), String::from_utf8_lossy(&output.stderr).contains("--resume")),
            (code, code.is_some())
        );
    }

    // A limit on the size of files fails writes as a full disk does.
    let kept = folder.read("out.ppm.checkpoint");
    for render in [render, render.trim_end_matches(" --resume")] {
        let mut limited = Command::new("sh");
        limited.current_dir(folder.path("")).args([
            "-c",
            &format!("trap '' XFSZ; ulimit -f 100; exec \"$0\" {render}"),
            env!("CARGO_BIN_EXE_lancer"),
        ]);
        Run::of(limited).refused(1, &["out.ppm"]);
        assert!(folder.read("out.ppm") == b"old" && folder.read("out.ppm.checkpoint") == kept);
    }
    assert_says(&folder.run(render).done().err, &["was done already"]);
    assert!(folder.read("out.ppm") == folder.read("whole.ppm"));
    assert_eq!(folder.names(), ["ball.json", "out.ppm", "skin.png", "whole.ppm"]);
}

#[test]
fn a_tile_with_many_samples_goes_on_from_where_it_was_stopped() {
    // The adaptive sampler saves only whole tiles, so its picture has several.
    for (size, sampler) in [
        ([22, 14], json!({"type": "jittered", "samples": 6000})),
        ([200, 8], json!({"type": "adaptive", "samples": 4096, "threshold": 0.0001})),
    ] {
        let (folder, mut description) = (Folder::new(), bundled("penumbra", size));
        description.set("sampler", sampler.clone()).unwrap();
        let job = |name: &str| {
            let stages = vec![Stage::Depth, Stage::Samples, Stage::Diffuse];
            let options = options(|options| {
                (options.stages, options.resume) = (stages, name != "stopped.exr")
            });
            Job::new(&description, folder.path(name), &options).unwrap()
        };
        let whole = job("whole.exr").run(&false.into(), |_| ()).unwrap();
        stop_at(0.01, &job("stopped.exr"));
        std::fs::rename(folder.path("stopped.exr.checkpoint"), folder.path("rest.exr.checkpoint"))
            .unwrap();
        let rest = job("rest.exr").run(&false.into(), |_| ()).unwrap();
        assert!(0.0 < rest.resumed && rest.resumed < 1.0, "{}", rest.resumed);
        assert!(rest.stats.rays.total() + 1_900_000 < whole.stats.rays.total());
        assert!(bits(folder.path("rest.exr")) == bits(folder.path("whole.exr")), "{sampler}");
    }
}

#[cfg(unix)]
#[test]
fn a_folder_that_cannot_be_written_to_loses_nothing() {
    use std::fs::{Permissions, set_permissions};
    use std::os::unix::{fs::MetadataExt, fs::PermissionsExt, process::CommandExt};
    const NOBODY: u32 = 65534;

    let folder = ball();
    let description = Description::load(folder.path("ball.json")).unwrap();
    stop_at(0.5, &Job::new(&description, folder.path("out.ppm"), &Options::default()).unwrap());
    folder.run("render ball.json --shard 1/1 -o part.exr").done();
    folder.write("out.ppm", "old");
    // Nothing is closed to root, so root runs it as nobody, who may not reach the program where it is.
    let (program, is_root) =
        (folder.path("lancer"), folder.path("").metadata().unwrap().uid() == 0);
    let copied =
        std::process::Command::new("cp").arg(env!("CARGO_BIN_EXE_lancer")).arg(&program).status();
    assert!(copied.unwrap().success());
    let contents =
        || Vec::from_iter(folder.names().into_iter().map(|name| (folder.read(&name), name)));
    let before = contents();

    set_permissions(folder.path(""), Permissions::from_mode(0o555)).unwrap();
    for arguments in [
        "render ball.json --resume -o out.ppm",
        "render ball.json --shard 1/1 -o part.exr",
        "merge part.exr -o out.ppm",
    ] {
        let mut command = std::process::Command::new(&program);
        command.current_dir(folder.path("")).args(arguments.split(' '));
        if is_root {
            command.uid(NOBODY);
        }
        Run::of(command).refused(1, &["cannot write", "Permission denied"]);
    }
    set_permissions(folder.path(""), Permissions::from_mode(0o700)).unwrap();
    assert!(contents() == before);
    assert_says(&folder.run("render ball.json --resume -o out.ppm").done().err, &["50% was done"]);
}

#[test]
fn submit_passes_options_on_to_sbatch_but_not_those_that_would_break_the_job() {
    let (folder, submit) = (ball(), "submit ball.json --dry-run --shards 3");
    let listing = folder.run(&format!("{submit} --at-once 2 -- --wait-all-nodes=1")).done().out;
    assert_says(&listing, &["'--wait-all-nodes=1' '--array=1-3%2'", "afterany"]);
    folder.run(&format!("{submit} -- --acc=lab --time 5 -vJalpha --cluster-con=x")).done();
    let whole = ["--array=1-9%2", "-a1", "--wait", "-M", "--clusters=far", "--quiet"];
    let shortened = ["--arr=1-3", "--ar", "--test", "--wr=true", "--cluster=far", "-vW", "-Hsa1-3"];
    for option in whole.into_iter().chain(shortened) {
        folder.run(&format!("{submit} -- {option}")).refused(1, &["cannot pass", option]);
    }
    assert_eq!(folder.names(), ["ball.json", "skin.png"]);
}
