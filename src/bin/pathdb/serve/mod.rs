//! `pathdb serve`: one read-only page. This file decides which requests get in; `api` answers them.

mod api;

use std::convert::Infallible;
use std::io::Write;
use std::net::{IpAddr, Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use clap::Args;
use http_body_util::{BodyExt, Full};
use hyper::body::{Body, Bytes, Incoming};
use hyper::server::conn::http1;
use hyper::{Method, Request, Response, header};
use hyper_util::rt::{TokioIo, TokioTimer};
use pathdb::Database;
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::timeout;

use self::api::{Question, Reply};
use super::context::{Context, Failure, Outcome};

/// How many requests are answered at once. The rest wait.
const WORKERS: usize = 8;
/// The uploads that are under way or waiting may together be this many times the largest allowed.
const UPLOADS: usize = 16;
/// The longest address, which bounds a typed query.
const LONGEST_QUERY: usize = 32 << 10;
/// How long a client may be silent in the middle of a request.
const PATIENCE: Duration = Duration::from_secs(30);
/// How long a refused upload is read and dropped, so that its sender stays to hear the refusal.
const LINGER: Duration = Duration::from_secs(2);

const FILES: [(&str, &str, &str); 7] = [
    ("/", "text/html", include_str!("page.html")),
    ("/page.css", "text/css", include_str!("page.css")),
    ("/page.js", "text/javascript", include_str!("page.js")),
    ("/common.js", "text/javascript", include_str!("common.js")),
    ("/suggest.js", "text/javascript", include_str!("suggest.js")),
    ("/table.js", "text/javascript", include_str!("table.js")),
    ("/views.js", "text/javascript", include_str!("views.js")),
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
    /// How long one question may take
    #[arg(long, value_name = "SECONDS", default_value_t = 30)]
    time_limit: u32,
}

impl Serve {
    pub fn run(self, context: &mut Context) -> Outcome {
        let db = context.read()?;
        let wanted = SocketAddr::new(self.host, self.port);
        let failed = |error| {
            let hint = "choose another --port, or 0 for any that is free";
            Failure::Failed(format!("cannot listen on {wanted}: {error}\n  {hint}"))
        };
        let listener = TcpListener::bind(wanted).map_err(failed)?;
        let mut address = listener.local_addr().map_err(failed)?;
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

        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
        let room = (usize::from(self.max_upload) << 20).saturating_mul(UPLOADS);
        let [workers, room] =
            [WORKERS, room.min(Semaphore::MAX_PERMITS)].map(Semaphore::new).map(Arc::new);
        let site = Arc::new(Site { options: self, db, workers, room });
        runtime.and_then(|runtime| runtime.block_on(site.listen(listener))).map_err(failed)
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
}

struct Site {
    options: Serve,
    db: Database,
    workers: Arc<Semaphore>,
    /// One permit for each byte that uploads may still take.
    room: Arc<Semaphore>,
}

struct Upload {
    bytes: Vec<u8>,
    room: OwnedSemaphorePermit,
}

impl Site {
    async fn listen(self: Arc<Self>, listener: TcpListener) -> std::io::Result<()> {
        listener.set_nonblocking(true)?;
        let listener = tokio::net::TcpListener::from_std(listener)?;
        loop {
            // Accepting fails while the process is out of files, which passes.
            let Ok((stream, _)) = listener.accept().await else {
                tokio::time::sleep(Duration::from_millis(100)).await;
                continue;
            };
            let site = Arc::clone(&self);
            let service =
                hyper::service::service_fn(move |request| Arc::clone(&site).respond(request));
            let mut server = http1::Builder::new();
            server.timer(TokioTimer::new()).header_read_timeout(PATIENCE).title_case_headers(true);
            tokio::spawn(server.serve_connection(TokioIo::new(stream), service));
        }
    }

    async fn respond(
        self: Arc<Self>,
        request: Request<Incoming>,
    ) -> Result<Response<Full<Bytes>>, Infallible> {
        let (Ok(reply) | Err(reply)) = self.answer(request).await;
        let response = Response::builder().status(reply.status);
        let response = HEADERS
            .into_iter()
            .fold(response, |response, (name, value)| response.header(name, value));
        let response =
            response.header(header::CONTENT_TYPE, format!("{}; charset=utf-8", reply.kind));
        Ok(response.body(reply.body.into()).expect("our statuses and headers are valid"))
    }

    async fn answer(&self, request: Request<Incoming>) -> Result<Reply, Reply> {
        let (head, body) = request.into_parts();
        let hosts: Vec<_> = head.headers.get_all(header::HOST).iter().collect();
        if !matches!(hosts[..], [host] if host.to_str().is_ok_and(|host| self.options.goes_by(host)))
        {
            let cause = "this server does not go by that name\n  start it with --allow-host NAME";
            return Err(Reply::refusal(403, cause));
        }
        if head.uri.query().is_some_and(|query| query.len() > LONGEST_QUERY) {
            return Err(Reply::refusal(
                414,
                "the query is too long\n  drop it on the page as a file",
            ));
        }
        let route = head.uri.path().strip_prefix("/api/").map(str::to_owned);
        let has_upload = head.method == Method::POST && route.is_some();
        if !has_upload && !matches!(head.method, Method::GET | Method::HEAD) {
            return Err(Reply::refusal(405, "this server only reads"));
        }
        let Some(route) = route else {
            let file = FILES.into_iter().find(|file| file.0 == head.uri.path());
            let (_, kind, text) =
                file.ok_or_else(|| Reply::refusal(404, "there is no such page"))?;
            return Ok(Reply::new(kind, text));
        };

        // The turn comes after the upload, so that a slow sender keeps nobody else waiting.
        let upload = if has_upload { Some(self.upload(body).await?) } else { None };
        let (upload, room) = upload.map(|upload| (upload.bytes, upload.room)).unzip();
        let turn = Arc::clone(&self.workers).acquire_owned().await;
        let (db, time_limit) =
            (self.db.clone(), Duration::from_secs(self.options.time_limit.into()));
        let work = move || {
            let _held = (turn, room);
            Question::new(&db, head.uri.query().unwrap_or(""), upload)?.answer(&route, time_limit)
        };
        let answer = tokio::task::spawn_blocking(work).await;
        answer.unwrap_or_else(|_| Err(Reply::refusal(500, "pathdb failed on this request")))
    }

    async fn upload(&self, mut body: Incoming) -> Result<Upload, Reply> {
        let upload = self.receive(&mut body).await;
        if upload.is_err() {
            let _ = timeout(LINGER, async { while let Some(Ok(_)) = body.frame().await {} }).await;
        }
        upload
    }

    /// Takes room for bytes as they arrive, not as they are announced.
    async fn receive(&self, body: &mut Incoming) -> Result<Upload, Reply> {
        let take_room = |bytes: usize| {
            let room = Arc::clone(&self.room).try_acquire_many_owned(bytes as u32);
            room.map_err(|_| Reply::refusal(503, "too many files are being sent\n  try again soon"))
        };
        let most = u64::from(self.options.max_upload) << 20;
        let mut upload = Upload { bytes: Vec::new(), room: take_room(0)? };
        while body.size_hint().lower().saturating_add(upload.bytes.len() as u64) <= most {
            match timeout(PATIENCE, body.frame()).await {
                Ok(None) => return Ok(upload),
                Ok(Some(Ok(frame))) => {
                    let bytes = frame.into_data().unwrap_or_default();
                    upload.room.merge(take_room(bytes.len())?);
                    upload.bytes.extend_from_slice(&bytes);
                }
                _ => return Err(Reply::refusal(400, "the upload was cut short")),
            }
        }
        let hint = "compress it, or start the server with a larger --max-upload";
        let cause = format!("the file is larger than the limit of {} MiB", self.options.max_upload);
        Err(Reply::refusal(413, &format!("{cause}\n  {hint}")))
    }
}
