//! Trees and feature structures as text.

pub mod style;
pub mod udf;
