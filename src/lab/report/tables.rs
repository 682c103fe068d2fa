//! A comparison's results as CSV. Scripts read these by position, so a new column goes at the end.

use crate::lab::comparison::results::{Results, Row, SeedRow};
use crate::lab::files::{csv, number, text};

/// A row for each sampler, number of samples and filter.
pub(super) fn means(results: &Results) -> Vec<u8> {
    const HEADER: &str = "sampler,filter,samples,samples_taken,rmse,rmse_interval,psnr,psnr_interval,ssim,ssim_interval,\
        flip,flip_interval,seconds,seconds_interval,rays,aliasing,noise,blur,reference_error,slope,\
        slope_interval,slope_from,slope_to,hdr_flip,hdr_flip_interval,aliasing_detectable";
    let cells = |row: &Row| {
        let filter = results.filters.iter().find(|filter| filter.name == row.filter);
        let (blur, reference_error) =
            filter.map(|filter| (filter.blur, filter.reference_error)).unzip();
        let fit = results.convergence(&row.sampler, &row.filter);
        let estimates = [row.rmse, row.psnr, row.ssim, row.flip, row.seconds];
        let estimates = estimates.into_iter().flat_map(|each| [Some(each.mean), each.interval]);
        let numbers = [Some(row.samples.into()), Some(row.samples_taken)]
            .into_iter()
            .chain(estimates)
            .chain([Some(row.rays as f64), row.aliasing, row.noise, blur, reference_error])
            .chain([fit.slope, fit.interval, fit.from, fit.to])
            .chain([Some(row.hdr_flip.mean), row.hdr_flip.interval, row.aliasing_detectable]);
        [text(&row.sampler), text(&row.filter)].into_iter().chain(numbers.map(number)).collect()
    };
    csv(HEADER, results.results.iter().map(cells))
}

/// A row for each seed of each of those.
pub(super) fn seeds(results: &Results) -> Vec<u8> {
    const HEADER: &str = "sampler,filter,samples,seed,samples_taken,rmse,rmse_from_reference,psnr,ssim,flip,hdr_flip,seconds,rays";
    let cells = |row: &Row, own: &SeedRow| {
        let always =
            [own.samples_taken, own.rmse, own.rmse_from_reference, own.psnr, own.ssim, own.flip];
        let numbers = always.map(Some).into_iter().chain([
            own.hdr_flip,
            Some(own.seconds),
            Some(own.rays as f64),
        ]);
        let keys =
            [text(&row.sampler), text(&row.filter), row.samples.to_string(), own.seed.to_string()];
        keys.into_iter().chain(numbers.map(number)).collect()
    };
    csv(
        HEADER,
        results.results.iter().flat_map(|row| row.by_seed.iter().map(|own| cells(row, own))),
    )
}
