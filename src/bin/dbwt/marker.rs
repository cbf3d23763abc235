//! The flags that name an end marker and its order, and a marker as a flag's value.

use anyhow::{Context, Result};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use dbwt::formats::Alphabet;
use dbwt::index::words::conventions::Order;

use crate::runner::named;

const ORDERS: [(&str, Order); 3] = [
    ("first", Order::First),
    ("last", Order::Last),
    ("code", Order::Code),
];

pub fn order_parser() -> impl TypedValueParser<Value = Order> {
    PossibleValuesParser::new(ORDERS.map(|(name, _)| name)).map(|name| named(&ORDERS, &name))
}

pub fn order_flag(order: Order) -> String {
    let name = ORDERS.iter().find(|(_, other)| *other == order);
    format!("--sentinel-order {}", name.expect("all are listed").0)
}

/// What a flag's value means among bytes and among characters. They differ for a digit, which is a
/// number to the first, and for a character beyond ASCII, which is no byte.
#[derive(Clone, Copy)]
pub struct Marker {
    pub byte: Option<u8>,
    pub character: char,
}

impl Marker {
    pub fn parse(text: &str) -> Result<Self> {
        let number = match text.strip_prefix("0x") {
            Some(digits) => u32::from_str_radix(digits, 16).ok(),
            None => text.parse().ok(),
        };
        let character = (text.parse::<char>().ok())
            .or(number.and_then(char::from_u32))
            .context("a marker is one character, or its number, as in 36 or 0x24")?;
        let code = number.or(character.is_ascii().then_some(character.into()));
        Ok(Self {
            byte: code.and_then(|code| code.try_into().ok()),
            character,
        })
    }

    pub fn symbol(self, alphabet: Alphabet) -> u32 {
        match self.byte {
            Some(byte) if alphabet == Alphabet::Raw => byte.into(),
            _ => self.character.into(),
        }
    }
}
