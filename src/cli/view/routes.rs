//! The viewer's HTTP routes. No request reads a file: the page's own files are compiled into the
//! program.

use super::server::{Request, Response};
use super::state::{MOST_SAMPLES, Picture, SharedState};
use lancer::sampling::{FilterKind, SamplerKind};
use lancer::{Crop, Explanation, Stage, Value, json};
use std::sync::atomic::Ordering;

/// The side of the square of pixels that is shown magnified.
const MAGNIFIED: u32 = 9;
const SCRIPT: &str = "text/javascript; charset=utf-8";

pub fn answer(shared: &SharedState, helper: &rayon::ThreadPool, request: &Request) -> Response {
    let (path, query) = request.target.split_once('?').unwrap_or((request.target, ""));
    let picture = shared.state().picture.clone();
    match (request.method, path, picture) {
        ("GET", "/", _) => {
            Response::of("text/html; charset=utf-8", include_str!("page/index.html"))
        }
        ("GET", "/view.css", _) => {
            Response::of("text/css; charset=utf-8", include_str!("page/view.css"))
        }
        ("GET", "/view.js", _) => Response::of(SCRIPT, include_str!("page/view.js")),
        ("GET", "/camera.js", _) => Response::of(SCRIPT, include_str!("page/camera.js")),
        ("GET", "/state", _) => as_json(&state(shared)),
        ("POST", "/settings", _) => settings(shared, request.body),
        ("GET", "/picture.png", Some(picture)) => Response::of("image/png", picture.png.clone()),
        ("GET", "/explain" | "/rays.svg", Some(picture)) => {
            let number = |name: &str| {
                query.split('&').find_map(|pair| pair.strip_prefix(name)?.parse().ok())
            };
            let Some((x, y)) = number("x=").zip(number("y=")) else {
                return Response::refusal(400, "name a pixel by x and y");
            };
            helper
                .install(|| about_pixel(&picture, [x, y], path))
                .unwrap_or_else(|error| Response::refusal(400, error))
        }
        ("GET" | "POST", ..) => Response::refusal(404, "there is no such thing here"),
        _ => Response::refusal(405, "only GET and POST are understood"),
    }
}

fn as_json(value: &Value) -> Response {
    Response::of("application/json", value.to_string())
}

fn state(shared: &SharedState) -> Value {
    let state = shared.state();
    let about = |picture: &Picture| {
        let (summary, warnings) = (picture.scene.summary(), picture.scene.warnings());
        json!({
            "number": picture.number,
            "size": [summary.width, summary.height],
            "samples": picture.samples,
            "final": picture.is_final && !shared.is_outdated.load(Ordering::Relaxed),
            "sampling": format!("{} {} samples, {} filter", summary.samples, summary.sampler, summary.filter),
            "camera": summary.camera,
            "warnings": Vec::from_iter(warnings.iter().map(ToString::to_string)),
        })
    };
    json!({
        "name": shared.name,
        "error": state.file_error.as_ref().or(state.overrides_error.as_ref()),
        "picture": state.picture.as_deref().map(about),
        "chosen": state.overrides.to_json(),
        "choices": {
            "sampler": Vec::from_iter(SamplerKind::built_in().iter().map(SamplerKind::name)),
            "samples": [1, 4, 9, 16, 25, 49, 64, 256, MOST_SAMPLES],
            "filter": Vec::from_iter(FilterKind::built_in().iter().map(FilterKind::name)),
            "model": ["phong", "blinn_phong"],
            "stage": Vec::from_iter(Stage::all().iter().map(|stage| stage.name())),
        },
    })
}

/// Applies the overrides that the page sends. If any of them is invalid, none is applied.
fn settings(shared: &SharedState, body: &[u8]) -> Response {
    let Ok(Value::Object(choices)) = serde_json::from_slice(body) else {
        return Response::refusal(400, "send a JSON object");
    };
    let mut overrides = shared.state().overrides.clone();
    if let Some((name, _)) =
        choices.iter().find(|(name, value)| overrides.set(name, value).is_none())
    {
        return Response::refusal(400, format!("`{name}` cannot be set to that"));
    }
    shared.change(|state| state.overrides = overrides);
    as_json(&json!({}))
}

fn about_pixel(picture: &Picture, [x, y]: [u32; 2], path: &str) -> Result<Response, lancer::Error> {
    let (explanation, summary) =
        (Explanation::of(&picture.scene, [x, y], None)?, picture.scene.summary());
    if path == "/rays.svg" {
        return Ok(Response::of("image/svg+xml", explanation.to_svg()?));
    }
    let (width, height) = (MAGNIFIED.min(summary.width), MAGNIFIED.min(summary.height));
    let start =
        |middle: u32, length: u32, size: u32| middle.saturating_sub(length / 2).min(size - length);
    let around = Crop {
        x: start(x, width, summary.width),
        y: start(y, height, summary.height),
        width,
        height,
    };
    Ok(as_json(
        &json!({"text": explanation.to_string(), "around": around, "positions": picture.scene.sample_positions(around)?}),
    ))
}
