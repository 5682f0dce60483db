//! Decides which requests come from the user's own page.
//!
//! Any program on the machine can reach the port, and so can any site that the browser has open.
//! The token keeps both out. It is a part of the path and not a cookie, which a browser would also
//! send to other ports. `Host` is checked against DNS rebinding, and `Origin` against other sites.

use std::io;

use hyper::HeaderMap;
use hyper::header::{HOST, HeaderValue, ORIGIN};

pub struct Guard {
    port: u16,
    token: String,
}

impl Guard {
    pub fn new(port: u16) -> io::Result<Self> {
        let mut bytes = [0; 16];
        getrandom::fill(&mut bytes).map_err(|error| io::Error::other(error.to_string()))?;
        Ok(Self { port, token: format!("{:032x}", u128::from_le_bytes(bytes)) })
    }

    pub fn url(&self) -> String {
        format!("http://127.0.0.1:{}/{}/", self.port, self.token)
    }

    /// The part of the path after the token, or why the request is refused.
    pub fn admit<'p>(&self, headers: &HeaderMap, path: &'p str) -> Result<&'p str, &'static str> {
        let host = headers.get(HOST).and_then(|it| it.to_str().ok()).unwrap_or_default();
        // A browser leaves out port 80.
        let (name, port) = host.split_once(':').unwrap_or((host, "80"));
        if !["127.0.0.1", "localhost"].contains(&name) || port != self.port.to_string() {
            return Err("The workbench answers only at the address that `gainsay serve` printed.");
        }
        let is_own = |origin: &HeaderValue| *origin == format!("http://{host}");
        if !headers.get_all(ORIGIN).iter().all(is_own) {
            return Err("The workbench does not answer other sites.");
        }
        let path = path.strip_prefix('/').unwrap_or_default();
        match path.split_once('/') {
            Some((token, rest)) if self.is_token(token) => Ok(rest),
            _ => {
                Err("Open the whole address that `gainsay serve` printed. It is new for each run.")
            }
        }
    }

    /// Takes the same time wherever the first difference is.
    fn is_token(&self, given: &str) -> bool {
        let pairs = given.bytes().zip(self.token.bytes());
        given.len() == self.token.len() && pairs.fold(0, |found, (a, b)| found | (a ^ b)) == 0
    }
}
