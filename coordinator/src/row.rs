//! Structs that are read from a row. sqlx's own derive would compile sqlx, Tokio and rustls a second time.

/// Declares a struct whose fields are read from the columns of their names. Those after `..` are
/// such structs themselves, read from the same row.
macro_rules! row {
    ($(#[$meta:meta])* $visibility:vis struct $name:ident {
        $($(#[$field_meta:meta])* $field_visibility:vis $field:ident: $type:ty,)*
    } $(.. { $($part_visibility:vis $part:ident: $part_type:ty),* })?) => {
        $(#[$meta])*
        $visibility struct $name {
            $($(#[$field_meta])* $field_visibility $field: $type,)*
            $($($part_visibility $part: $part_type,)*)?
        }

        impl sqlx::FromRow<'_, sqlx::postgres::PgRow> for $name {
            fn from_row(row: &sqlx::postgres::PgRow) -> sqlx::Result<Self> {
                Ok(Self {
                    $($field: sqlx::Row::try_get(row, stringify!($field))?,)*
                    $($($part: sqlx::FromRow::from_row(row)?,)*)?
                })
            }
        }
    };
}

pub(crate) use row;
