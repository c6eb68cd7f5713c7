//! Reads a CSV of prices, calibrates α and simulates: `cargo run --release -- PRICES.csv`.

use cascades::{CalibrationSettings, Dataset, RunSpec, Study};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let path = std::env::args().nth(1).ok_or("name a file of prices")?;
    let data = Dataset::open(path)?;
    let study = Study::new().with_resamples(200);

    let calibration = study.calibrate(&data, &CalibrationSettings::default())?;
    println!("α = {:.4}", calibration.alpha);

    let mut spec = RunSpec::default();
    spec.alpha = calibration.alpha;
    let simulated = study.simulate(&spec)?.outcome.p_f_given_f;
    if let Some((market, model)) = calibration.target.zip(simulated) {
        println!("P(F|F) is {market:.4} in the market and {model:.4} in the model");
    }
    Ok(())
}
