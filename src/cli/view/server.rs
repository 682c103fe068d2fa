//! A minimal HTTP server for the viewer's page. Each connection carries one request of limited
//! size.

use super::access;
use crate::cli::threads;
use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::{Duration, Instant};

/// The size limit for a request's headers, and for its body. It is generous because the browser
/// also sends the cookies of other programs on this host.
const MOST_BYTES: usize = 64 * 1024;
const MOST_CONNECTIONS: usize = 64;
const PATIENCE: Duration = Duration::from_secs(5);

pub struct Request<'a> {
    pub method: &'a str,
    pub target: &'a str,
    pub body: &'a [u8],
}

pub struct Response {
    status: u16,
    kind: &'static str,
    body: Vec<u8>,
}

impl Response {
    pub fn of(kind: &'static str, body: impl Into<Vec<u8>>) -> Self {
        Self { status: 200, kind, body: body.into() }
    }

    pub fn refusal(status: u16, reason: impl ToString) -> Self {
        Self { status, kind: "text/plain; charset=utf-8", body: reason.to_string().into() }
    }
}

type Answer<'a> = &'a (dyn Fn(&Request) -> Response + Sync);

pub fn serve(listener: &TcpListener, answer: Answer) -> ! {
    let open = &AtomicUsize::new(0);
    std::thread::scope(|scope| {
        loop {
            match listener.accept() {
                Ok((stream, _)) if open.load(Ordering::Relaxed) < MOST_CONNECTIONS => {
                    open.fetch_add(1, Ordering::Relaxed);
                    threads::spawn(scope, move || {
                        // An I/O error means that the browser has gone away, which needs no report.
                        let _ = converse(stream, answer);
                        open.fetch_sub(1, Ordering::Relaxed);
                    });
                }
                _ => std::thread::sleep(Duration::from_millis(10)),
            }
        }
    })
}

fn converse(mut stream: TcpStream, answer: Answer) -> std::io::Result<()> {
    stream.set_read_timeout(Some(PATIENCE))?;
    stream.set_write_timeout(Some(PATIENCE))?;
    let (started, mut bytes, mut chunk) = (Instant::now(), Vec::new(), [0; 8192]);
    let Response { status, kind, body } = loop {
        match stream.read(&mut chunk)? {
            length if length == 0 || started.elapsed() > PATIENCE => return Ok(()),
            length => bytes.extend(&chunk[..length]),
        }
        if let Some(response) = respond(&bytes, answer) {
            break response;
        }
    };
    let head = format!(
        "HTTP/1.1 {status} {}\r\nContent-Type: {kind}\r\nContent-Length: {}\r\nConnection: close\r\nCache-Control: no-store\r\n\
         X-Content-Type-Options: nosniff\r\nCross-Origin-Resource-Policy: same-origin\r\n\
         Content-Security-Policy: default-src 'self'; img-src 'self' data:; frame-ancestors 'none'\r\n\r\n",
        if status == 200 { "OK" } else { "Refused" },
        body.len()
    );
    stream.write_all(&[head.into_bytes(), body].concat())
}

/// Parses and checks a request, and answers it. Returns `None` if it has not all arrived yet.
fn respond(bytes: &[u8], answer: Answer) -> Option<Response> {
    let too_large = || Response::refusal(413, "the request is too large");
    let mut headers = [httparse::EMPTY_HEADER; 64];
    let mut request = httparse::Request::new(&mut headers);
    let body = match request.parse(bytes) {
        Ok(httparse::Status::Complete(length)) => &bytes[length..],
        Ok(httparse::Status::Partial) => return (bytes.len() > MOST_BYTES).then(too_large),
        Err(cause) => return Some(Response::refusal(400, cause)),
    };
    let header = |name: &str| {
        let named = request.headers.iter().filter(|header| header.name.eq_ignore_ascii_case(name));
        Vec::from_iter(
            named.map(|header| String::from_utf8_lossy(header.value).to_ascii_lowercase()),
        )
    };
    let (method, target) = (request.method?, request.path?);
    if let Err(reason) = access::check(target, header) {
        return Some(Response::refusal(403, reason));
    }
    match header("Content-Length").first().map_or(Ok(0), |length| length.parse::<usize>()) {
        Ok(length) if length <= MOST_BYTES => {
            Some(answer(&Request { method, target, body: body.get(..length)? }))
        }
        _ => Some(too_large()),
    }
}
