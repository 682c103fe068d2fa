//! Runs that meet another run, a signal, or a limit of the system.

use crate::support::*;
use std::process::Command;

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

/// A write beyond this limit on the size of files kills the process, as `kill -9` would.
const KILLED_WHILE_WRITING: &str = "ulimit -c 0; ulimit -f 20; exec";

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
