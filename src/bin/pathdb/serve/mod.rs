//! `pathdb serve`: one read-only page. This file decides which requests get in; `api` answers them.

mod api;

use std::io::{Read, Write};
use std::net::{IpAddr, Ipv4Addr, SocketAddr};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::time::Duration;

use clap::Args;
use pathdb::Database;
use tiny_http::{Header, Method, Request, Response, Server};

use self::api::{Question, Reply};
use super::context::{Context, Failure, Outcome};

/// How many requests are answered at once. The rest wait.
const WORKERS: usize = 8;
/// The longest address, which bounds a typed query.
const LONGEST_URL: usize = 64 << 10;
/// To discard a body that was not read, tiny_http allocates as much as the request announced.
const LARGEST_DISCARD: usize = 1 << 30;

const FILES: [(&str, &str, &str); 3] = [
    ("/", "text/html", include_str!("page.html")),
    ("/page.css", "text/css", include_str!("page.css")),
    ("/page.js", "text/javascript", include_str!("page.js")),
];

const HEADERS: [(&str, &str); 4] = [
    (
        "Content-Security-Policy",
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; \
         connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    ("X-Content-Type-Options", "nosniff"),
    ("Referrer-Policy", "no-referrer"),
    ("Cache-Control", "no-store"),
];

#[derive(Args)]
pub struct Serve {
    /// The port; 0 picks a free one
    #[arg(long, default_value_t = 8421)]
    port: u16,
    /// The address to listen on; any but loopback lets other machines read the store
    #[arg(long, value_name = "IP", default_value_t = Ipv4Addr::LOCALHOST.into())]
    host: IpAddr,
    /// A name besides localhost by which browsers may reach the page; may be repeated
    #[arg(long, value_name = "NAME")]
    allow_host: Vec<String>,
    /// The largest file that may be dropped on the page, in MiB
    #[arg(long, value_name = "MIB", default_value_t = 32, value_parser = clap::value_parser!(u16).range(..=1024))]
    max_upload: u16,
    /// How long one search or alignment may take
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    time_limit: u32,
}

impl Serve {
    pub fn run(self, context: &mut Context) -> Outcome {
        let db = context.read()?;
        let wanted = SocketAddr::new(self.host, self.port);
        let server = Server::http(wanted).map_err(|error| {
            let hint = "choose another --port, or 0 for any that is free";
            Failure::Failed(format!("cannot listen on {wanted}: {error}\n  {hint}"))
        })?;
        let mut address = server.server_addr().to_ip().unwrap_or(wanted);
        if !self.host.is_loopback() {
            let warning =
                format!("whoever can reach {address} can read the store; there is no password");
            context.tell("warning", warning);
        }
        if self.host.is_unspecified() {
            address.set_ip(Ipv4Addr::LOCALHOST.into());
        }
        let (url, store) = (format!("http://{address}/"), context.path());
        let sentence = format!("Serving {} until Ctrl-C at {url}", store.display());
        context.out.report(&serde_json::json!({ "url": url }), sentence)?;
        context.out.flush()?;

        // tiny_http accepts no more connections after an error, so the first one ends the command.
        let work = || loop {
            match server.recv() {
                Ok(request) => self.serve(&db, request),
                Err(error) => {
                    server.unblock();
                    return error.raw_os_error().map(|_| error);
                }
            }
        };
        let error = std::thread::scope(|scope| {
            let workers: Vec<_> = (0..WORKERS).map(|_| scope.spawn(work)).collect();
            workers.into_iter().find_map(|worker| worker.join().ok().flatten())
        });
        error.map_or(Ok(()), |error| Err(Failure::Failed(format!("{url} has stopped: {error}"))))
    }

    fn serve(&self, db: &Database, mut request: Request) {
        let reply = catch_unwind(AssertUnwindSafe(|| self.answer(db, &mut request)));
        let reply =
            reply.unwrap_or_else(|_| Err(Reply::refusal(500, "pathdb failed on this request")));
        let (Ok(reply) | Err(reply)) = reply;
        let kind = format!("{}; charset=utf-8", reply.kind);
        let headers = HEADERS.into_iter().chain([("Content-Type", kind.as_str())]);
        let response = Response::from_data(reply.body).with_status_code(reply.status);
        let response = headers
            .filter_map(|(name, value)| Header::from_bytes(name, value).ok())
            .fold(response.with_chunked_threshold(usize::MAX), Response::with_header);
        if request.body_length().is_some_and(|length| length > LARGEST_DISCARD) {
            // An allocation that fails would end the server, so the connection is abandoned instead.
            std::mem::forget(request.upgrade("HTTP/1.1", response));
        } else {
            // It fails only if the browser has gone.
            let _ = request.respond(response);
        }
    }

    fn answer(&self, db: &Database, request: &mut Request) -> Result<Reply, Reply> {
        let hosts: Vec<_> = request.headers().iter().filter(|h| h.field.equiv("Host")).collect();
        if !matches!(hosts[..], [host] if self.goes_by(host.value.as_str())) {
            let cause = "this server does not go by that name\n  start it with --allow-host NAME";
            return Err(Reply::refusal(403, cause));
        }
        if request.url().len() > LONGEST_URL {
            return Err(Reply::refusal(
                414,
                "the query is too long\n  drop it on the page as a file",
            ));
        }
        let url = request.url().to_owned();
        let (path, parameters) = url.split_once('?').unwrap_or((&url, ""));
        let route = path.strip_prefix("/api/");
        let upload = match (request.method(), route) {
            (Method::Get | Method::Head, _) => None,
            (Method::Post, Some(_)) => Some(self.upload(request)?),
            _ => return Err(Reply::refusal(405, "this server only reads")),
        };
        if let Some(route) = route {
            let time_limit = Duration::from_secs(self.time_limit.into());
            return Question::new(db, parameters, upload)?.answer(route, time_limit);
        }
        let file = FILES.into_iter().find(|file| file.0 == path);
        let (_, kind, text) = file.ok_or_else(|| Reply::refusal(404, "there is no such page"))?;
        Ok(Reply::new(kind, text))
    }

    /// Whether a Host header names this server. A web site can point its own name at this machine, and
    /// its scripts could then read the store. Any port will do, for the sake of tunnels.
    fn goes_by(&self, host: &str) -> bool {
        let name = match host.rsplit_once(':') {
            Some((name, port)) if port.parse::<u16>().is_ok() => name,
            _ => host,
        };
        let mut names = self.allow_host.iter().map(String::as_str).chain(["localhost"]);
        let address = name.trim_start_matches('[').trim_end_matches(']').parse::<IpAddr>();
        names.any(|known| known.eq_ignore_ascii_case(name))
            || address.is_ok_and(|address| address.is_loopback() || !self.host.is_loopback())
    }

    fn upload(&self, request: &mut Request) -> Result<Vec<u8>, Reply> {
        let (most, mut body) = (usize::from(self.max_upload) << 20, Vec::new());
        let announced = request.body_length().unwrap_or(0);
        if announced <= most {
            let mut reader = request.as_reader().take(most as u64 + 1);
            if reader.read_to_end(&mut body).is_err() || body.len() < announced {
                return Err(Reply::refusal(400, "the upload was cut short"));
            }
        }
        if announced.max(body.len()) > most {
            let hint = "compress it, or start the server with a larger --max-upload";
            let cause = format!("the file is larger than the limit of {} MiB", self.max_upload);
            return Err(Reply::refusal(413, &format!("{cause}\n  {hint}")));
        }
        Ok(body)
    }
}
