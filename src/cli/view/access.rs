//! Who may ask the viewer's server.
//!
//! A page from any other site can send requests to 127.0.0.1, or make its own host name resolve to
//! that address (DNS rebinding). So a request must name a loopback host in its `Host` header, and
//! must not come from another origin. The port in `Host` may be any, because a forwarded port can
//! have another number than the one that the server listens on.

use std::net::Ipv4Addr;

/// Checks a request for `target`, and gives the reason if it is refused. `header` returns all the
/// values of a header, in lower case.
pub fn check(target: &str, header: impl Fn(&str) -> Vec<String>) -> Result<(), String> {
    let [host] = &header("Host")[..] else {
        return Err("a request must have exactly one Host header".to_owned());
    };
    if !is_loopback(host) {
        return Err(format!(
            "the Host `{host}` is not a loopback address; open the viewer as 127.0.0.1 or localhost"
        ));
    }
    // A page on another port of this machine is another origin too.
    let own = format!("http://{host}");
    if let Some(origin) = header("Origin").iter().find(|origin| **origin != own) {
        return Err(format!("the Origin `{origin}` is not the viewer's own page, `{own}`"));
    }
    // A link on another site may open the page itself, but may not reach any other route.
    let is_foreign = |site: &&String| *site != "same-origin" && *site != "none";
    match header("Sec-Fetch-Site").iter().find(is_foreign) {
        Some(site) if target != "/" => {
            Err(format!("only the viewer's own page may ask, and Sec-Fetch-Site is `{site}`"))
        }
        _ => Ok(()),
    }
}

/// Whether a host, with or without a port, can only mean the machine that the browser runs on.
fn is_loopback(host: &str) -> bool {
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => host,
    };
    name == "localhost"
        || name == "[::1]"
        || name.parse().is_ok_and(|ip: Ipv4Addr| ip.is_loopback())
}
