//! The viewer's server. Its page is tested in a browser, in `web/tests`.

use crate::support::*;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Stdio};

struct Viewer(Child);

impl Drop for Viewer {
    fn drop(&mut self) {
        let _ = self.0.kill().and(self.0.wait());
    }
}

#[test]
fn it_answers_only_its_own_page_and_only_within_bounds() {
    let (folder, mut address) = (Folder::new(), String::new());
    folder.write(
        "ball.json",
        r#"{"image": {"width": 9, "height": 7}, "objects": [{"type": "sphere"}]}"#,
    );
    folder.write("points.txt", "0.1 0.2\n0.6 0.4\n0.3 0.7\n0.9 0.9\n");
    let mut viewer = Viewer(
        folder
            .command("view ball.json --threads 1 --sampler file:points.txt --samples 4")
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap(),
    );
    BufReader::new(viewer.0.stdout.take().unwrap()).read_line(&mut address).unwrap();
    let host = address.trim().trim_start_matches("http://").trim_end_matches('/');
    assert!(host.starts_with("127.0.0.1:"));
    let ask = |start: &str, headers: &str, body: &str| {
        let (mut stream, mut answer) = (std::net::TcpStream::connect(host).unwrap(), Vec::new());
        stream
            .write_all(
                format!(
                    "{start} HTTP/1.1\r\n{headers}Content-Length: {}\r\n\r\n{body}",
                    body.len()
                )
                .as_bytes(),
            )
            .unwrap();
        stream.read_to_end(&mut answer).unwrap();
        String::from_utf8_lossy(&answer).into_owned()
    };
    let status =
        |start, headers: &str, body| ask(start, headers, body)[9..12].parse::<u16>().unwrap();
    let own = format!("Host: {host}\r\n");
    assert!((0..1000).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(10));
        status("GET /picture.png", &own, "") == 200
    }));
    assert_says(&ask("GET /state", &own, ""), &["4 file samples"]);
    for (start, headers, body, expected) in [
        ("POST /settings", own.clone(), r#"{"sampler": "file:points.txt"}"#, 400),
        ("GET /explain?x=4&y=3", own.clone(), "", 200),
        ("POST /settings", format!("{own}Origin: http://{host}\r\n"), r#"{"samples": 4}"#, 200),
        ("GET /ball.json", own.clone(), "", 404),
        ("GET /../ball.json", own.clone(), "", 404),
        ("GET /explain?x=9&y=0", own.clone(), "", 400),
        ("POST /settings", own.clone(), r#"{"samples": 65536}"#, 400),
        ("POST /settings", own.clone(), r#"{"objects": []}"#, 400),
        ("POST /settings", format!("{own}Content-Length: 999999999\r\n"), "", 413),
    ] {
        assert_eq!(status(start, &headers, body), expected, "{start} {headers}");
    }

    // Through a forwarded port, the browser names another port than the one that the server has.
    for host in ["localhost:1", "127.0.0.1:1", "[::1]:1", "LOCALHOST", "[::1]"] {
        let headers = format!("Host: {host}\r\nOrigin: http://{host}\r\n");
        assert_eq!(
            [status("GET /", &headers, ""), status("POST /settings", &headers, "{}")],
            [200; 2]
        );
    }
    for (headers, reason) in [
        (String::new(), "one Host"),
        (own.repeat(2), "one Host"),
        ("Host: example.test\r\n".to_owned(), "`example.test` is not a loopback"),
        ("Host: localhost.example.test:1\r\n".to_owned(), "not a loopback"),
        ("Host: 127.0.0.1.example.test\r\n".to_owned(), "not a loopback"),
        ("Host: localhost:1@example.test\r\n".to_owned(), "not a loopback"),
        (format!("{own}Origin: http://example.test\r\n"), "Origin `http://example.test`"),
        (format!("{own}Origin: http://127.0.0.1:1\r\n"), "Origin `http://127.0.0.1:1`"),
        (format!("{own}Origin: null\r\n"), "Origin `null`"),
        (format!("{own}Sec-Fetch-Site: cross-site\r\n"), "`cross-site`"),
        (format!("{own}Sec-Fetch-Site: same-site\r\n"), "`same-site`"),
    ] {
        assert_says(&ask("POST /settings", &headers, "{}"), &["HTTP/1.1 403", reason]);
    }
}
