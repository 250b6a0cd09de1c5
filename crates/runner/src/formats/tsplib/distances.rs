//! TSPLIB's own rounded distances.

#[derive(Clone, Copy)]
pub struct Metric {
    pub between: fn([f64; 2], [f64; 2]) -> f64,
    /// A cost, with 1 added for rounding, is at least this share of the straight line or of the
    /// arc.
    pub least_share: f64,
}

pub fn metric(kind: &str) -> Option<Metric> {
    fn squared([x1, y1]: [f64; 2], [x2, y2]: [f64; 2]) -> f64 {
        (x1 - x2).powi(2) + (y1 - y2).powi(2)
    }
    let between: fn([f64; 2], [f64; 2]) -> f64 = match kind {
        "EUC_2D" => |from, to| squared(from, to).sqrt().round(),
        "CEIL_2D" => |from, to| squared(from, to).sqrt().ceil(),
        "ATT" => |from, to| (squared(from, to) / 10.0).sqrt().ceil(),
        "MAN_2D" => |from, to| ((from[0] - to[0]).abs() + (from[1] - to[1]).abs()).round(),
        "MAX_2D" => |from, to| (from[0] - to[0]).abs().max((from[1] - to[1]).abs()).round(),
        "GEO" => geographical,
        _ => return None,
    };
    let least_share = match kind {
        "ATT" => 0.1f64.sqrt(),
        "MAX_2D" => 0.5f64.sqrt(),
        _ => 1.0,
    };
    Some(Metric { between, least_share })
}

/// Converts TSPLIB's form, which has the minutes after the point, to degrees.
pub fn degrees(coordinate: f64) -> f64 {
    coordinate.trunc() + coordinate.fract() * 5.0 / 3.0
}

fn geographical(from: [f64; 2], to: [f64; 2]) -> f64 {
    #[allow(clippy::approx_constant, reason = "TSPLIB defines its distances with this value")]
    const PI: f64 = 3.141592;
    const RADIUS_KM: f64 = 6378.388;
    let [[latitude1, longitude1], [latitude2, longitude2]] =
        [from, to].map(|point| point.map(|each| PI * degrees(each) / 180.0));
    let across = (longitude1 - longitude2).cos();
    let cosine = ((1.0 + across) * (latitude1 - latitude2).cos()
        - (1.0 - across) * (latitude1 + latitude2).cos())
        / 2.0;
    (RADIUS_KM * cosine.clamp(-1.0, 1.0).acos() + 1.0).trunc()
}
