//! `lancer diff`

use super::messages::{Outcome, print, print_json};
use super::threads;
use lancer::Destination;
use lancer::lab::Difference;
use std::path::PathBuf;

#[derive(clap::Args)]
pub struct Arguments {
    /// An image; for HDR-FLIP, the reference
    a: PathBuf,
    /// Another of the same size
    b: PathBuf,
    /// Write the perceptual error of each pixel as a heat map
    #[arg(short, long, value_name = "MAP")]
    output: Option<PathBuf>,
    /// Exit with 1 if the measure is above this, or for psnr and ssim below it
    #[arg(long, value_name = "VALUE", value_parser = threshold)]
    threshold: Option<f64>,
    /// What the threshold is for
    #[arg(long, value_name = "NAME", default_value = "rmse", ignore_case = true, requires = "threshold", value_parser = ["rmse", "psnr", "ssim", "flip", "max", "hdr-flip"])]
    measure: String,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

fn threshold(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value: &f64| *value >= 0.0)
        .ok_or("write a number that is not negative, such as 0.01")
}

pub fn run(arguments: &Arguments) -> Outcome {
    threads::start_with_current(None)?;
    let inputs = [arguments.a.clone(), arguments.b.clone()];
    arguments.output.iter().try_for_each(|map| Destination::new(map)?.spare(&inputs).map(drop))?;
    let difference = Difference::of_files(&arguments.a, &arguments.b)?;
    arguments.output.iter().try_for_each(|map| difference.map_with_scale().save(map))?;

    let Difference { rmse, psnr, ssim, flip, max, hdr_flip, .. } = difference;
    let mut measures =
        vec![("rmse", rmse), ("psnr", psnr), ("ssim", ssim), ("flip", flip), ("max", max)];
    measures.extend(hdr_flip.map(|value| ("hdr-flip", value)));
    match arguments.json {
        true => print_json(&lancer::json!(difference))?,
        false => print(String::from_iter(
            measures.iter().map(|(name, value)| format!("{:5} {value:.6}\n", name.to_uppercase())),
        ))?,
    }
    let chosen =
        measures.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&arguments.measure));
    match chosen.zip(arguments.threshold) {
        Some(((name @ ("psnr" | "ssim"), value), least)) if value < least => {
            Err(format!("the images differ: {name} is {value}, below {least}").into())
        }
        Some(((name @ ("rmse" | "flip" | "max" | "hdr-flip"), value), most)) if value > most => {
            Err(format!("the images differ: {name} is {value}, above {most}").into())
        }
        None if chosen.is_none() => {
            Err("HDR-FLIP needs two images of floats, such as EXR".to_owned().into())
        }
        _ => Ok(()),
    }
}
