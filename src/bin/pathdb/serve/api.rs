//! The routes under `/api/`, which return the command line's objects, or their pictures.
//!
//! Nothing here may make a path of what a request says, so [`Target::argument`] is never used.

use std::fmt::Display;
use std::str::FromStr;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pathdb::alignment::AlignOptions;
use pathdb::picture::Picture;
use pathdb::{Database, ErrorKind, Filter, Input, Monitor, SearchOptions, Target};
use serde::Serialize;

/// The most hits, or listed pathways, in one answer.
const MOST_ROWS: usize = 100;

pub struct Reply {
    pub status: u16,
    /// The media type.
    pub kind: &'static str,
    pub body: String,
}

impl Reply {
    pub fn new(kind: &'static str, body: impl Into<String>) -> Self {
        Self { status: 200, kind, body: body.into() }
    }

    pub fn refusal(status: u16, message: &str) -> Self {
        let body = serde_json::json!({ "error": message }).to_string();
        Self { status, kind: "application/json", body }
    }

    fn json(value: &impl Serialize) -> Self {
        match serde_json::to_string(value) {
            Ok(body) => Self::new("application/json", body),
            Err(error) => Self::refusal(500, &error.to_string()),
        }
    }
}

impl From<pathdb::Error> for Reply {
    fn from(error: pathdb::Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Cancelled => {
                let hint = "use the command line, or start the server with a longer --time-limit";
                return Self::refusal(503, &format!("this took too long\n  {hint}"));
            }
            ErrorKind::Input | ErrorKind::InvalidOption | ErrorKind::Ambiguous => 400,
            ErrorKind::NotFound => 404,
            ErrorKind::TooLarge => 413,
            _ => 500,
        };
        Self::refusal(status, &error.to_string())
    }
}

/// One request, and the one state of the store that answers it.
pub struct Question {
    db: Database,
    parameters: Vec<(String, String)>,
    upload: Option<Vec<u8>>,
    monitor: Monitor,
}

impl Question {
    pub fn new(db: &Database, parameters: &str, upload: Option<Vec<u8>>) -> Result<Self, Reply> {
        let parameters = form_urlencoded::parse(parameters.as_bytes()).into_owned();
        let parameters = parameters.filter(|(_, value)| !value.trim().is_empty()).collect();
        Ok(Self { db: db.snapshot()?, parameters, upload, monitor: Monitor::new() })
    }

    pub fn answer(mut self, route: &str, time_limit: Duration) -> Result<Reply, Reply> {
        let (_working, finished) = mpsc::channel::<()>();
        let monitor = self.monitor.clone();
        std::thread::spawn(move || {
            if finished.recv_timeout(time_limit) == Err(RecvTimeoutError::Timeout) {
                monitor.cancel();
            }
        });
        match route {
            "stats" => Ok(Reply::json(&self.db.stats()?)),
            "list" => self.list(),
            "show" => self.show(),
            "search" => self.search(),
            "align" => self.align(),
            _ => Err(Reply::refusal(404, "the routes are stats, list, show, search and align")),
        }
    }

    fn list(&self) -> Result<Reply, Reply> {
        let mut pathways = self.db.list(self.text("q").unwrap_or_default(), &self.filter())?;
        pathways.truncate(self.top(MOST_ROWS)?);
        Ok(Reply::json(&pathways))
    }

    fn show(&mut self) -> Result<Reply, Reply> {
        let query = self.query()?;
        let pathway = self.db.describe(query)?;
        self.reply(&pathway, Picture::pathway)
    }

    fn search(&mut self) -> Result<Reply, Reply> {
        let options = SearchOptions::new()
            .by(self.value("by")?.unwrap_or_default())
            .top(self.top(10)?)
            .distinct(self.value("distinct")?.unwrap_or_default())
            .filter(self.filter())
            .monitor(self.monitor.clone());
        let query = self.query()?;
        self.reply(&self.db.search(query, &options)?, |search| Picture::search(search, &[]))
    }

    fn align(&mut self) -> Result<Reply, Reply> {
        let options = AlignOptions::new().method(self.value("method")?.unwrap_or_default());
        let options = self.value("k")?.into_iter().fold(options, |all, k| all.k(k).max_chain(k));
        let (query, other) = (self.query()?, self.target(self.required("with")?)?);
        let alignment = self.db.align(query, other, &options.monitor(self.monitor.clone()))?;
        self.reply(&alignment, Picture::alignment)
    }

    fn reply<T: Serialize>(&self, result: &T, draw: fn(&T) -> Picture) -> Result<Reply, Reply> {
        Ok(match self.text("format").unwrap_or("json") {
            "json" => Reply::json(result),
            "svg" => Reply::new("image/svg+xml", draw(result).svg()),
            "html" => Reply::new("text/html", draw(result).html()),
            "dot" => Reply::new("text/vnd.graphviz", draw(result).dot()),
            "graphml" => Reply::new("application/graphml+xml", draw(result).graphml()),
            _ => {
                return Err(Reply::refusal(
                    400,
                    "the formats are json, svg, html, dot and graphml",
                ));
            }
        })
    }

    /// The uploaded file, or else what `q` says.
    fn query(&mut self) -> Result<Target, Reply> {
        let Some(content) = self.upload.take() else { return self.target(self.required("q")?) };
        let name = self.text("file").and_then(|name| name.rsplit(['/', '\\']).next());
        Ok(Target::file(Input::bytes(name.unwrap_or("upload"), content)))
    }

    /// A stored pathway if one goes by `text`, and otherwise a chain or a list.
    fn target(&self, text: &str) -> Result<Target, Reply> {
        let (text, typed) = (text.trim(), Target::typed(text));
        let is_chain = text.contains(" > ") || text.contains('\n');
        match (!is_chain && !text.ends_with(":*")).then(|| self.db.pathway(text)) {
            Some(Err(error)) if error.kind() == ErrorKind::NotFound => {
                Ok(self.db.describe(&typed).map(|_| typed).map_err(|_| error)?)
            }
            _ => Ok(if is_chain { typed } else { Target::stored(text) }),
        }
    }

    fn filter(&self) -> Filter {
        let filter = self.texts("source").fold(Filter::new(), Filter::source);
        self.texts("organism").fold(filter, Filter::organism)
    }

    fn top(&self, default: usize) -> Result<usize, Reply> {
        match self.value("top")?.unwrap_or(default) {
            top @ ..=MOST_ROWS => Ok(top),
            _ => Err(Reply::refusal(400, &format!("top can be at most {MOST_ROWS}"))),
        }
    }

    fn texts(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.parameters.iter().filter(move |(key, _)| key == name).map(|(_, value)| value.as_str())
    }

    fn text(&self, name: &'static str) -> Option<&str> {
        self.texts(name).next()
    }

    fn required(&self, name: &'static str) -> Result<&str, Reply> {
        self.text(name)
            .ok_or_else(|| Reply::refusal(400, &format!("the parameter {name} is missing")))
    }

    fn value<T: FromStr<Err: Display>>(&self, name: &'static str) -> Result<Option<T>, Reply> {
        let value = self.text(name).map(str::parse).transpose();
        value.map_err(|error| Reply::refusal(400, &format!("{name}: {error}")))
    }
}
