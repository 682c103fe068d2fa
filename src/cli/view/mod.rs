//! `lancer view`: a page on this machine that shows a scene while it is being edited.
//!
//! One thread [renders](progressive), one [watches](watcher) the scene's files, and the [server]
//! answers the page. All that they share is the [`SharedState`].

mod access;
mod progressive;
mod routes;
mod server;
mod state;
mod watcher;

use super::messages::{Outcome, print, tell};
use super::scene_args::{SamplingArguments, SceneArguments, note_model_view};
use super::threads;
use state::SharedState;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Once;

#[derive(clap::Args)]
pub struct Arguments {
    /// The port to listen on, at 127.0.0.1 [default: a free one]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    #[command(flatten)]
    scene: SceneArguments,
    #[command(flatten)]
    sampling: SamplingArguments,
}

pub fn run(Arguments { port, scene, sampling }: &Arguments) -> Outcome {
    threads::start(scene.threads)?;
    // A scene with mistakes is shown with them, but there is nothing to show of one that is not there.
    if !scene.scene.is_file() {
        scene.load(sampling)?;
    }
    let listen = || {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, port.unwrap_or(0)))?;
        std::io::Result::Ok((listener.local_addr()?.port(), listener))
    };
    let (port, listener) = listen()
        .map_err(|cause| format!("cannot listen on port {}: {cause}", port.unwrap_or(0)))?;
    // Questions have a thread of their own, or they would wait for the render to end.
    let helper =
        rayon::ThreadPoolBuilder::new().num_threads(1).build().map_err(threads::failure)?;
    print(format!("http://127.0.0.1:{port}/\n"))?;
    tell("Open that address in a browser. Ctrl-C stops.");

    let shared = SharedState::new(scene.scene.display().to_string());
    std::thread::scope(|scope| {
        threads::spawn(scope, || {
            let first = Once::new();
            watcher::watch(&shared, &scene.scene, || {
                let (description, _) = scene.load(sampling)?;
                first.call_once(|| note_model_view(&description));
                Ok(description)
            })
        });
        threads::spawn(scope, || progressive::render_forever(&shared, scene.tracer));
        server::serve(&listener, &|request| routes::answer(&shared, &helper, request))
    })
}
