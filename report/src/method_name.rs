//! A method as a campaign names it.

use std::fmt;
use std::str::FromStr;

use arrayvec::ArrayString;
use evenload_problem::Method;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// In the order of the reports' columns: the built-in methods, then the declared solvers by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum MethodName {
    /// One of evenload's own.
    BuiltIn(Method),
    /// A solver that a user has declared.
    Declared(ArrayString<40>),
}

impl MethodName {
    /// The name in flags, JSON and SQL.
    pub fn name(&self) -> &str {
        match self {
            Self::BuiltIn(method) => method.name(),
            Self::Declared(name) => name,
        }
    }

    /// The method, if it is built in.
    pub fn built_in(self) -> Option<Method> {
        if let Self::BuiltIn(method) = self { Some(method) } else { None }
    }

    /// Whether this is one of the paper's three models on HiGHS.
    pub(crate) fn is_model(self) -> bool {
        matches!(self, Self::BuiltIn(method) if method.is_model())
    }

    pub(crate) fn is_declared(self) -> bool {
        matches!(self, Self::Declared(_))
    }
}

impl From<Method> for MethodName {
    fn from(method: Method) -> Self {
        Self::BuiltIn(method)
    }
}

impl PartialEq<Method> for MethodName {
    fn eq(&self, method: &Method) -> bool {
        *self == Self::BuiltIn(*method)
    }
}

impl FromStr for MethodName {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let built_in = Method::ALL.into_iter().find(|method| method.name().eq_ignore_ascii_case(name));
        let declared = || ArrayString::from(name).ok().map(Self::Declared);
        built_in
            .map(Self::BuiltIn)
            .or_else(declared)
            .ok_or_else(|| format!("{name:?} is too long for a method's name"))
    }
}

impl fmt::Display for MethodName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl Serialize for MethodName {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for MethodName {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
