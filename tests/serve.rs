//! `pathdb serve`: its routes give the command line's objects, and its guards hold.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use pathdb::{Database, LoadOptions};
use serde_json::Value;
use tempfile::TempDir;

const TABLE: &str =
    "pathway\tsubstrate\tenzyme\tproduct\nmine\tL-aspartate\t2.7.2.4\tL-4-aspartyl phosphate\n";

/// A server of the example, on a free port of this machine.
struct Server {
    folder: TempDir,
    process: Child,
    address: String,
}

struct Answer {
    status: u16,
    head: String,
    body: String,
}

impl Answer {
    fn json(&self) -> Value {
        self.body.parse().unwrap()
    }
}

fn command(folder: &TempDir) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_pathdb"));
    command.current_dir(folder).env_remove("PATHDB_DB").arg("--json");
    command
}

impl Server {
    fn start(options: &[&str]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let db = Database::open(folder.path().join("pathways.db")).unwrap();
        db.load(pathdb::example(), &LoadOptions::new().source("textbook")).unwrap();
        std::fs::write(folder.path().join("mine.tsv"), TABLE).unwrap();
        let mut command = command(&folder);
        command.args(["serve", "--port", "0"]).args(options).stdout(Stdio::piped());
        let mut server = Self { process: command.spawn().unwrap(), folder, address: String::new() };
        let line = BufReader::new(server.process.stdout.take().unwrap()).lines().next();
        let report: Value = line.unwrap().unwrap().parse().unwrap();
        server.address = report["url"].as_str().unwrap().split('/').nth(2).unwrap().to_owned();
        server
    }

    fn send(&self, line: &str, headers: &str, body: &[u8]) -> Answer {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(60))).unwrap();
        write!(stream, "{line} HTTP/1.1\r\n{headers}\r\n").unwrap();
        stream.write_all(body).unwrap();
        let (mut reader, mut head) = (BufReader::new(stream), String::new());
        while !head.ends_with("\r\n\r\n") {
            assert!(reader.read_line(&mut head).unwrap() > 0, "the server hung up");
        }
        let length = head.lines().find_map(|line| line.strip_prefix("Content-Length: "));
        let mut body = String::new();
        reader
            .take(length.map_or(0, |text| text.parse().unwrap()))
            .read_to_string(&mut body)
            .unwrap();
        Answer { status: head[9..12].parse().unwrap(), head, body }
    }

    fn get(&self, path: &str) -> Answer {
        self.send(&format!("GET {path}"), &format!("Host: {}\r\n", self.address), b"")
    }

    fn post(&self, path: &str, body: &[u8]) -> Answer {
        let headers = format!("Host: localhost\r\nContent-Length: {}\r\n", body.len());
        self.send(&format!("POST {path}"), &headers, body)
    }

    /// The objects that a command prints.
    fn run(&self, line: &str) -> Vec<Value> {
        let output = command(&self.folder).args(line.split(' ')).output().unwrap();
        assert!(output.status.success(), "{output:?}");
        String::from_utf8(output.stdout)
            .unwrap()
            .lines()
            .map(|line| line.parse().unwrap())
            .collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.process.kill();
        let _ = self.process.wait();
    }
}

#[test]
fn the_routes_return_the_command_lines_objects() {
    let server = Server::start(&[]);
    let twins = [
        ("stats", "stats"),
        ("show?q=lysine-ecoli", "show lysine-ecoli"),
        ("search?q=textbook:lysine-ecoli", "search lysine-ecoli"),
        (
            "search?q=lysine-ecoli&by=mcs&top=2&organism=coli",
            "search lysine-ecoli --by mcs --top 2 --organism coli",
        ),
        ("search?q=L-aspartate%3E2.7.2.4", "search --chain L-aspartate>2.7.2.4"),
        ("search?q=2.7.1.11", "search 2.7.1.11"),
        (
            "align?q=lysine-ecoli&with=lysine-arabidopsis&k=2",
            "align lysine-ecoli lysine-arabidopsis --k 2",
        ),
        (
            "align?q=lysine-ecoli&with=threonine-ecoli&method=mimo",
            "align lysine-ecoli threonine-ecoli --method mimo",
        ),
    ];
    for (route, line) in twins {
        assert_eq!([server.get(&format!("/api/{route}")).json()], *server.run(line), "{route}");
    }
    assert_eq!(server.get("/api/list?q=lysine").json(), Value::from(server.run("list lysine")));
    let uploaded = server.post("/api/search?file=mine.tsv", TABLE.as_bytes());
    assert_eq!([uploaded.json()], *server.run("search mine.tsv"));
    assert!(server.get("/api/show?q=lysine-ecoli&format=svg").body.starts_with("<svg"));
}

#[test]
fn the_routes_for_lists_and_genomes_return_the_command_lines_objects() {
    let server = Server::start(&[]);
    server.run("load mine.tsv --source lab");
    let get = |route: &str| server.get(&format!("/api/{route}")).json();
    for (route, line) in [
        ("enrich?q=pyruvate,+L-lysine&top=3", "enrich --list pyruvate,L-lysine --top 3"),
        ("cover?q=glycolysis-ecoli&top=2", "cover glycolysis-ecoli --top 2"),
        ("why?a=pyruvate&b=L-lysine", "why pyruvate L-lysine"),
    ] {
        assert_eq!([get(route)], *server.run(line), "{route}");
    }

    let enzymes = "2.7.2.4\n1.2.1.11\n1.1.1.3\n2.7.1.39\n";
    std::fs::write(server.folder.path().join("bin.txt"), enzymes).unwrap();
    let profile = server.post("/api/profile?file=bin.txt", enzymes.as_bytes()).json();
    for (answer, line) in [
        (&get("map?source=lab&target=textbook"), "map lab textbook"),
        (&get("find?q=*:2.7.2.4:*&q=L-lysine")["pathways"], "find *:2.7.2.4:* L-lysine"),
        (&profile["hits"], "profile bin.txt"),
    ] {
        let rows = server.run(line);
        assert!(!rows.is_empty(), "{line}");
        assert_eq!(*answer, Value::from(rows), "{line}");
    }
    assert_eq!(get("suggest?q=pyruv&top=1"), Value::from(["pyruvate"]));
}

#[test]
fn only_routes_that_read_are_open_and_no_list_names_a_file() {
    let server = Server::start(&[]);
    for method in ["load", "insert", "export", "precompute", "compact", "reindex"] {
        assert_eq!(server.get(&format!("/api/{method}?q=mine.tsv")).status, 404, "{method}");
    }
    std::fs::write(server.folder.path().join("list.txt"), "pyruvate\n2.7.2.4\n").unwrap();
    for route in ["enrich?q=", "enrich?q=pyruvate&background=", "cover?q=", "profile?q="] {
        // The answer is the same whether or not there is such a file.
        let [there, absent] = ["list.txt", "lost.txt"]
            .map(|name| server.get(&format!("/api/{route}{name}")).body.replace(name, ""));
        assert_eq!(there, absent, "{route}");
    }
}

#[test]
fn parameters_that_a_route_does_not_take_are_passed_over() {
    let server = Server::start(&[]);
    let plain = server.get("/api/show?q=lysine-ecoli").body;
    assert_eq!(server.get("/api/show?q=lysine-ecoli&q=other&method=mimo&picture=svg").body, plain);
    assert_eq!(server.get("/api/list?format=png").status, 200);
}

#[test]
fn it_listens_on_loopback_and_the_page_needs_nothing_from_outside() {
    let server = Server::start(&[]);
    assert!(server.address.starts_with("127.0.0.1:"));
    for path in [
        "/",
        "/?q=lysine",
        "/page.js",
        "/page.css",
        "/common.js",
        "/suggest.js",
        "/table.js",
        "/views.js",
    ] {
        let Answer { status, head, body } = server.get(path);
        assert_eq!(status, 200);
        assert!(head.contains("default-src 'none'") && !body.contains("://"), "{path}");
    }
}

#[test]
fn a_request_under_another_name_is_refused() {
    let server = Server::start(&["--allow-host", "lab.test"]);
    let status = |headers: &str| server.send("GET /api/stats", headers, b"").status;
    for name in ["localhost:9", "LOCALHOST", "127.0.0.1", "[::1]:80", "lab.test:8421"] {
        assert_eq!(status(&format!("Host: {name}\r\n")), 200, "{name}");
    }
    for name in ["other.test", "localhost.other.test", "127.0.0.1.other.test:80", "192.0.2.1"] {
        assert_eq!(status(&format!("Host: {name}\r\n")), 403, "{name}");
    }
    assert_eq!(status(""), 403);
}

#[test]
fn no_request_makes_it_read_a_file() {
    let server = Server::start(&[]);
    let absolute = server.folder.path().join("mine.tsv");
    for path in ["mine.tsv", "./mine.tsv", "-", absolute.to_str().unwrap()] {
        for route in ["/api/show?q=", "/api/search?q=", "/api/align?q=lysine-ecoli&with=", "/"] {
            assert_eq!(server.get(&format!("{route}{path}")).status, 404, "{route}{path}");
        }
        assert_eq!(server.post(&format!("/api/show?file={path}"), b"").status, 400, "{path}");
    }
}

#[test]
fn an_upload_past_the_limit_is_refused_and_the_server_goes_on() {
    let server = Server::start(&["--max-upload", "1"]);
    let mut body = TABLE.as_bytes().to_vec();
    body.resize(1 << 20, b'\n');
    assert_eq!(server.post("/api/search", &body).status, 200);
    body.push(b'\n');
    let answer = server.post("/api/search", &body);
    assert!(answer.status == 413 && answer.body.contains("--max-upload"));

    let chunked = [format!("{:x}\r\n", body.len()).as_bytes(), &body, b"\r\n0\r\n\r\n"].concat();
    let send = |header: &str, body| {
        server.send("POST /api/search", &format!("Host: localhost\r\n{header}\r\n"), body)
    };
    assert_eq!(send("Transfer-Encoding: chunked", &chunked).status, 413);
    assert_eq!(send("Content-Length: 900000000000000", b"").status, 413);
    assert_eq!(server.get("/api/stats").status, 200);
}

#[test]
fn uploads_that_are_under_way_keep_nobody_waiting() {
    let server = Server::start(&[]);
    let (start, rest) = TABLE.split_at(10);
    let begin = |_| {
        let mut stream = TcpStream::connect(&server.address).unwrap();
        stream.set_read_timeout(Some(Duration::from_secs(20))).unwrap();
        let headers = format!("Host: localhost\r\nContent-Length: {}", TABLE.len());
        write!(stream, "POST /api/search HTTP/1.1\r\n{headers}\r\nExpect: 100-continue\r\n\r\n")
            .unwrap();
        // The server says this once it has begun to take the upload.
        let mut go_on = [0; 25];
        stream.read_exact(&mut go_on).unwrap();
        assert_eq!(&go_on, b"HTTP/1.1 100 Continue\r\n\r\n");
        stream.write_all(start.as_bytes()).unwrap();
        stream
    };
    let slow: Vec<TcpStream> = (0..20).map(begin).collect();
    assert_eq!(server.get("/api/stats").status, 200);
    assert_eq!(server.post("/api/search", TABLE.as_bytes()).status, 200);
    for mut stream in slow {
        stream.write_all(rest.as_bytes()).unwrap();
        let status = BufReader::new(stream).lines().next().unwrap().unwrap();
        assert_eq!(status, "HTTP/1.1 200 OK");
    }
}

#[test]
fn bad_requests_get_a_status_and_a_cause() {
    let server = Server::start(&[]);
    let refusals = [
        ("/api/search", 400, "q is missing"),
        ("/api/search?q=lysine-ecoli&top=101", 400, "at most 100"),
        ("/api/search?q=lysine-ecoli&by=luck", 400, "luck"),
        ("/api/search?q=lysine-ecoly", 404, "textbook:lysine-ecoli"),
        ("/api/show?q=glycolysis", 400, "could be any of"),
        ("/api/show?q=lysine-ecoli&format=png", 400, "svg"),
        ("/api/remove?q=lysine-ecoli", 404, "the routes are"),
        (&format!("/api/search?q={}", "a".repeat(40_000)), 414, "too long"),
    ];
    for (path, status, cause) in refusals {
        let answer = server.get(path);
        assert!(answer.status == status && answer.body.contains(cause), "{}", answer.body);
    }
    assert_eq!(
        server.send("DELETE /api/show?q=lysine-ecoli", "Host: localhost\r\n", b"").status,
        405
    );
}

#[test]
fn work_past_the_time_limit_is_stopped() {
    let server = Server::start(&["--time-limit", "0"]);
    let answer = server.get("/api/align?q=textbook:*&with=textbook:*&k=6");
    assert!(answer.status == 503 && answer.body.contains("--time-limit"), "{}", answer.body);
}

#[test]
fn it_sees_what_is_loaded_while_it_runs() {
    let server = Server::start(&[]);
    assert_eq!(server.get("/api/show?q=lab:mine").status, 404);
    server.run("load mine.tsv --source lab");
    assert_eq!(server.get("/api/show?q=lab:mine").status, 200);
}
