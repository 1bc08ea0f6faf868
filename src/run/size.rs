//! Memory limits as people write them.

/// Bytes from a size such as `4G`, `1.5 GiB` or `500MB`. Every unit is a power of 1024.
pub(crate) fn parse_size(text: &str) -> Result<u64, String> {
    let lowered = text.trim().to_ascii_lowercase();
    let (number, unit) =
        lowered.split_at(lowered.find(char::is_alphabetic).unwrap_or(lowered.len()));
    let power = match unit {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(1),
        "m" | "mb" | "mib" => Some(2),
        "g" | "gb" | "gib" => Some(3),
        "t" | "tb" | "tib" => Some(4),
        _ => None,
    };
    match (number.trim().parse::<f64>(), power) {
        // No worker starts in so little, so the unit was probably forgotten.
        (Ok(number), Some(0)) if number < 1024.0 * 1024.0 => {
            Err(format!("add a unit, as in {number}M"))
        }
        (Ok(number), Some(power)) if number > 0.0 => Ok((number * 1024_f64.powi(power)) as u64),
        _ => Err("give a size above 0, such as 4G or 500M".into()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_in_binary_units() {
        assert_eq!(parse_size("4G"), Ok(4 << 30));
        assert_eq!(parse_size("1.5 GiB"), Ok(3 << 29));
        assert_eq!(parse_size("500mb"), Ok(500 << 20));
        assert_eq!(parse_size("2000000"), Ok(2_000_000));
        for wrong in ["", "G", "4", "0G", "-1G", "4X", "nan", "4G4"] {
            assert!(parse_size(wrong).is_err(), "{wrong}");
        }
    }
}
