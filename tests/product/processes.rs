//! Runs that meet another run, a signal, or a limit of the system.

use crate::support::*;
use lancer::job::{Job, Options, Shard};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;

/// A folder with the animations `red.json` and `blue.json`, and the still picture `ball.json`.
fn scenes() -> Folder {
    let folder = Folder::new();
    let ball = json!({"image": {"width": 16, "height": 12}, "objects": [{"type": "sphere"}]});
    for (name, color) in [("red.json", [1, 0, 0]), ("blue.json", [0, 0, 1])] {
        let changes = json!({"background": color, "animation": {"frames": 4, "turntable": true}});
        folder.write(name, with(ball.clone(), changes).to_string());
    }
    folder.write("ball.json", ball.to_string());
    folder
}

/// Runs a job, and calls `meanwhile` once, when the job has done this share of its work.
fn during(job: &Job, share: f64, meanwhile: impl FnOnce() + Send) -> Result<(), lancer::Error> {
    let waiting = Mutex::new(Some(meanwhile));
    let outcome = job.run(&false.into(), |event| {
        let is_due = matches!(event, lancer::job::Event::Progress(done) if done >= share);
        let due = waiting.lock().unwrap().take_if(|_| is_due);
        due.into_iter().for_each(|meanwhile| meanwhile());
    });
    assert!(waiting.lock().unwrap().is_none());
    outcome.map(drop)
}

fn job(folder: &Folder, scene: &str, output: &str, change: impl FnOnce(&mut Options)) -> Job {
    let mut options = Options::default();
    change(&mut options);
    Job::new(&Description::load(folder.path(scene)).unwrap(), folder.path(output), &options)
        .unwrap()
}

fn refused_as_second(folder: &Folder, arguments: &str, file: &str) {
    folder.run(arguments).refused(1, &["another lancer is working on", file]);
}

/// The command, started by a shell that first runs `setup`.
fn after(setup: &str, folder: &Folder, arguments: &str) -> Command {
    let mut command = Command::new("sh");
    command.current_dir(folder.path("")).env_remove("RUST_BACKTRACE");
    command.args(["-c", &format!("{setup} \"$0\" {arguments}"), env!("CARGO_BIN_EXE_lancer")]);
    command
}

fn hidden_files(folder: &Folder) -> usize {
    folder.names().iter().filter(|name| name.starts_with(".lancer-")).count()
}

#[test]
fn a_second_run_to_the_same_movie_is_refused() {
    let folder = scenes();
    folder.run("render red.json -o alone.gif").done();
    folder.run("render blue.json --shard 1/1 -o part.exr").done();
    during(&job(&folder, "red.json", "o.gif", |_| ()), 0.5, || {
        refused_as_second(&folder, "render blue.json -o o.gif", "o.gif");
        refused_as_second(&folder, "render red.json --resume --frames 4..4 -o ./o.gif", "o.gif");
        refused_as_second(&folder, "merge part.exr -o o.gif", "o.gif");
        refused_as_second(&folder, "render ball.json -o o.gif.frames/0001.png", "0001.png");
    })
    .unwrap();
    assert!(folder.read("o.gif") == folder.read("alone.gif"));
    let left = ["alone.gif", "ball.json", "blue.json", "o.gif", "part.exr", "red.json"];
    assert_eq!(folder.names(), left);
}

#[test]
fn runs_go_side_by_side_unless_they_share_a_file() {
    let folder = scenes();
    let first_frames = job(&folder, "red.json", "f.png", |options| {
        (options.frames, options.stages) = (Some(1..=2), vec![lancer::Stage::Depth]);
    });
    during(&first_frames, 0.0, || {
        folder.run("render red.json --frames 3..4 -o f.png").done();
        refused_as_second(&folder, "render blue.json --frames 2..3 -o f-####.png", "f-0002.png");
        refused_as_second(&folder, "render ball.json -o f-0001.depth.png", "f-0001.depth.png");
    })
    .unwrap();

    let shard = Some(Shard { index: 1, count: 2 });
    during(&job(&folder, "red.json", "1.exr", |options| options.shard = shard), 0.0, || {
        folder.run("render red.json --shard 2/2 -o 2.exr").done();
        refused_as_second(&folder, "render ball.json -o 1.exr", "1.exr");
    })
    .unwrap();

    std::os::unix::fs::symlink(folder.write("still.png", "old"), folder.path("link.png")).unwrap();
    during(&job(&folder, "ball.json", "still.png", |_| ()), 0.0, || {
        refused_as_second(&folder, "render ball.json --resume -o link.png", "link.png");
    })
    .unwrap();
    assert_eq!(hidden_files(&folder), 0);
}

#[test]
fn a_report_and_a_submission_are_locked_too() {
    let folder = scenes();
    let files = ["report/results.csv", "a.png.parts/render.sh"].map(|name| folder.write(name, ""));
    let _lock = lancer::OutputLock::acquire(files).unwrap();
    refused_as_second(&folder, "compare ball.json -o report", "results.csv");
    refused_as_second(&folder, "submit ball.json -o ./a.png", "a.png.parts");

    let mut without_slurm = folder.command("submit ball.json -o b.png");
    without_slurm.env("PATH", folder.path("report"));
    Run::of(without_slurm).refused(1, &["is Slurm installed"]);
    assert!(!folder.path("b.png.parts").exists());
}

#[test]
fn a_frame_of_another_scene_never_gets_into_a_movie() {
    let folder = scenes();
    folder.run("render blue.json --frames 1..1 -o blue.png").done();
    let outcome = during(&job(&folder, "red.json", "o.gif", |_| ()), 1.0, || {
        folder.write("o.gif.frames/0001.png", folder.read("blue-0001.png"));
    });
    assert_says(&outcome.unwrap_err().to_string(), &["0001.png", "replaced"]);
    assert!(!folder.path("o.gif").exists());
}

/// A write beyond this limit on the size of files kills the process, as `kill -9` would.
const KILLED_WHILE_WRITING: &str = "ulimit -c 0; ulimit -f 20; exec";
/// With the signal ignored, such a write fails as it does on a full disk.
const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 20; exec";

#[test]
fn the_files_of_a_killed_run_are_removed_but_never_those_of_a_live_one() {
    let (folder, render) = (scenes(), "render ball.json --size 200x200 -o out.ppm");
    for next in [render, "pattern jittered -o points.csv"] {
        assert_eq!(Run::of(after(KILLED_WHILE_WRITING, &folder, render)).code, None);
        assert!(hidden_files(&folder) > 0);
        folder.run(next).done();
        assert_eq!(hidden_files(&folder), 0);
    }

    let written = lancer::Destination::new(folder.path("live.txt")).unwrap().write(|file| {
        folder.run(render).done();
        std::io::Write::write_all(file, b"whole")
    });
    written.unwrap();
    assert_eq!(folder.read("live.txt"), b"whole");
}

#[test]
fn a_new_that_fails_or_is_killed_does_not_block_the_next() {
    let folder = Folder::new();
    folder.write("own/notes.txt", "mine");
    for name in ["a/b", "own", "a/../own"] {
        Run::of(after(FULL_DISK, &folder, &format!("new {name}"))).refused(1, &["cannot write"]);
        assert_eq!(folder.names(), ["own"]);
        assert_eq!(folder.path("own").read_dir().unwrap().count(), 1);
    }

    // A file in the place of the textures' folder makes it fail after it has written the schema.
    folder.write("own/textures", "mine");
    folder.run("new own").refused(1, &["textures"]);
    assert_eq!(folder.path("own").read_dir().unwrap().count(), 2);

    folder.write("killed/scene.schema.json", folder.run("schema").done().out);
    folder.run("new killed").done();
    folder.run("check killed/scene.json").done();
    folder.write("edited/scene.schema.json", "mine");
    folder.run("new edited").refused(1, &["scene.schema.json", "exists already"]);
}

/// Starts a render that would take hours, and returns when it has begun to trace rays.
fn endless_render(setup: &str, folder: &Folder, stderr: Stdio) -> Child {
    let render = "render ball.json --size 4000x4000 --samples 4096 --threads 1 -o out.ppm";
    let mut child = after(setup, folder, render).stderr(stderr).spawn().unwrap();
    // The output is locked only after the signals are caught.
    while !folder.names().iter().any(|name| name.ends_with(".lock")) {
        assert!(child.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
    child
}

fn send(signal: &str, child: &Child) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

#[test]
fn a_hangup_keeps_the_work_even_if_no_message_can_be_written() {
    let folder = scenes();
    let unwritable = std::fs::File::options().write(true).open("/dev/full").unwrap();
    // The tests themselves may have been started with `nohup`.
    let mut child = endless_render("exec env --default-signal=HUP", &folder, unwritable.into());
    send("HUP", &child);
    assert_eq!(child.wait().unwrap().code(), Some(129));
    assert!(folder.read("out.ppm.checkpoint").starts_with(b"lancer checkpoint"));
}

#[test]
fn under_nohup_a_hangup_stays_ignored() {
    let folder = scenes();
    let mut child = endless_render("trap '' HUP; exec", &folder, Stdio::null());
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    send("HUP", &child);
    send("TERM", &child);
    assert_eq!(child.wait().unwrap().code(), Some(143));
    // The lowest bit of this mask stands for SIGHUP.
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap();
    assert_eq!(u128::from_str_radix(ignored.trim(), 16).unwrap() & 1, 1);
}

const LITTLE_MEMORY: &str = "ulimit -c 0; ulimit -v 200000; exec";

#[test]
fn a_lack_of_memory_is_an_error() {
    let folder = scenes();
    let displacement = json!({"texture": {"type": "noise"}, "edge_length": 0.0015});
    let ball = json!({"type": "sphere", "material": {"displacement": displacement}});
    folder.write("fine.json", json!({"objects": [ball]}).to_string());
    let run = |arguments: &str| Run::of(after(LITTLE_MEMORY, &folder, arguments));
    for threads in [1, 4] {
        run(&format!("render fine.json --threads {threads}"))
            .refused(1, &["error: there is not enough memory", "help:"]);
    }

    // Code that is prepared for the failure says what it was that did not fit.
    run("render ball.json --threads 1 --size 16000x16000").refused(1, &["image of 16000 x 16000"]);
    std::fs::File::create(folder.path("huge.obj")).unwrap().set_len(1 << 28).unwrap();
    run("render huge.obj --threads 1").refused(1, &["huge.obj", "out of memory"]);
}

#[test]
fn threads_that_cannot_be_started_are_an_error() {
    let folder = scenes();
    folder.run("render ball.json --shard 1/1 -o part.exr").done();
    folder.run("render ball.json").done();
    let without_threads = |pool: &str, arguments: &str| {
        let mut command = after(LITTLE_MEMORY, &folder, arguments);
        // No thread can have a stack that is larger than all the memory.
        command.env("RUST_MIN_STACK", "1000000000").env("RAYON_NUM_THREADS", pool);
        Run::of(command).refused(1, &["cannot start the thread", "help:"]);
    };
    for arguments in [
        "render ball.json",
        "view ball.json",
        "merge part.exr -o merged.png",
        "diff ball.png ball.png",
        "pattern jittered",
    ] {
        without_threads("2", arguments);
    }
    // A pool of one is just the main thread, so here it is the checkpoint's thread that fails.
    without_threads("1", "render ball.json --resume");
}
