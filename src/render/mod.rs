//! Trees and feature structures as text.

pub mod udf;
