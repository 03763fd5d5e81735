//! The names by which the API, the database and archives say how an instance's file wrote its times.

use evenload_problem::input::TimeStyle;

const NAMES: [(TimeStyle, &str); 7] = [
    (TimeStyle::Number, ""),
    (TimeStyle::Minutes, "minutes"),
    (TimeStyle::Hours, "hours"),
    (TimeStyle::Days, "days"),
    (TimeStyle::Units, "units"),
    (TimeStyle::DecimalSize, "decimal_size"),
    (TimeStyle::BinarySize, "binary_size"),
];

/// The name of `style`, which is empty for plain numbers.
pub fn name(style: TimeStyle) -> &'static str {
    NAMES.iter().find(|known| known.0 == style).map_or("", |known| known.1)
}

/// The style called `name`.
pub fn parse(name: &str) -> Result<TimeStyle, String> {
    NAMES.iter().find(|known| known.1 == name).map(|known| known.0).ok_or_else(|| {
        let names: Vec<_> = NAMES[1..].iter().map(|known| known.1).collect();
        format!("the time style {name:?} is none of {}", names.join(", "))
    })
}
