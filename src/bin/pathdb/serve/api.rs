//! The routes under `/api/`. Each is a method of the library's front door, which does the reading of
//! queries and options; here they are only chosen, and their parameters renamed.
//!
//! No call is allowed paths, so nothing that a request says can name a file.

use std::time::Duration;

use pathdb::door::Call;
use pathdb::picture::Picture;
use pathdb::{Database, ErrorKind, Input, Monitor, Target};
use serde_json::{Map, Value, json};

use super::super::inspect::sort_by_flow;
use super::super::output::join;

/// The most that `top` may be.
const MOST_ROWS: usize = 100;

/// A method of the door that only reads.
struct Route {
    method: &'static str,
    subject: Subject,
    /// Any other parameter is passed over.
    options: &'static [&'static str],
    /// Whether it takes `format`.
    is_drawn: bool,
}

/// What the parameter `q` is to a method, and the argument that it becomes.
#[derive(Clone, Copy)]
enum Subject {
    None,
    /// Text, which may be left out or repeated.
    Words(&'static str),
    /// Text, or else the upload.
    Query(&'static str),
    /// The content of a file, or else the upload.
    File(&'static str),
}

const fn plain(method: &'static str, subject: Subject, options: &'static [&'static str]) -> Route {
    Route { method, subject, options, is_drawn: false }
}

const fn drawn(method: &'static str, subject: Subject, options: &'static [&'static str]) -> Route {
    Route { method, subject, options, is_drawn: true }
}

const ROUTES: [Route; 12] = [
    plain("stats", Subject::None, &[]),
    plain("list", Subject::Words("text"), &["top", "source", "organism"]),
    plain("suggest", Subject::Words("text"), &["top"]),
    drawn("show", Subject::Query("query"), &[]),
    plain("why", Subject::None, &["a", "b"]),
    plain("find", Subject::Words("terms"), &["any", "without", "source", "organism"]),
    drawn("search", Subject::Query("query"), &["by", "top", "distinct", "source", "organism"]),
    plain("enrich", Subject::Query("list"), &["top", "background", "source", "organism"]),
    plain("map", Subject::None, &["source", "target", "min_score"]),
    plain("cover", Subject::Query("query"), &["top", "min_completeness", "source", "organism"]),
    drawn("profile", Subject::File("files"), &["min_completeness", "source", "organism"]),
    drawn("align", Subject::Query("a"), &["with", "method", "k"]),
];

/// The arguments that take every value of a repeated parameter. Any other takes the first.
const LISTS: [&str; 4] = ["source", "organism", "terms", "without"];

type Drawing = fn(&Picture) -> String;

const FORMATS: [(&str, &str, Drawing); 4] = [
    ("svg", "image/svg+xml", Picture::svg),
    ("html", "text/html", Picture::html),
    ("dot", "text/vnd.graphviz", Picture::dot),
    ("graphml", "application/graphml+xml", Picture::graphml),
];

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
        let body = json!({ "error": message }).to_string();
        Self { status, kind: "application/json", body }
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
    upload: Option<Input>,
}

impl Question {
    pub fn new(db: &Database, parameters: &str, upload: Option<Vec<u8>>) -> Result<Self, Reply> {
        let parameters = form_urlencoded::parse(parameters.as_bytes()).into_owned();
        let parameters = parameters.filter(|(_, value)| !value.trim().is_empty()).collect();
        let mut question = Self { db: db.snapshot()?, parameters, upload: None };
        let name = question.text("file").and_then(|name| name.rsplit(['/', '\\']).next());
        question.upload = upload.map(|content| Input::bytes(name.unwrap_or("upload"), content));
        Ok(question)
    }

    pub fn answer(self, route: &str, time_limit: Duration) -> Result<Reply, Reply> {
        let Some(route) = ROUTES.iter().find(|known| known.method == route) else {
            let routes = join(ROUTES.iter().map(|route| route.method), ", ");
            return Err(Reply::refusal(404, &format!("the routes are {routes}")));
        };
        let format = self.text("format").filter(|&format| route.is_drawn && format != "json");
        let picture = FORMATS.iter().find(|known| Some(known.0) == format);
        if format.is_some() && picture.is_none() {
            return Err(Reply::refusal(400, "the formats are json, svg, html, dot and graphml"));
        }
        if route.method == "show" && picture.is_none() && self.text("order") == Some("flow") {
            return self.show_by_flow();
        }

        let mut call = Call::new(route.method, &self.arguments(route)?.to_string())?;
        call = call.monitor(Monitor::new().time_limit(time_limit));
        if let Some(upload) = self.upload {
            call = call.attach(upload);
        }
        let answer = self.db.call(call)?;
        Ok(match picture {
            Some((_, kind, draw)) => Reply::new(kind, draw(&answer.picture()?)),
            None => Reply::new("application/json", answer.json()),
        })
    }

    /// The parameters under the names that the door has for them.
    fn arguments(&self, route: &Route) -> Result<Value, Reply> {
        let mut arguments = Map::new();
        let mut set = |name: &str, value: Value| arguments.insert(name.to_owned(), value);
        match route.subject {
            Subject::None => None,
            Subject::Words(name) => set(name, self.value("q", name)),
            Subject::Query(name) | Subject::File(name) if self.upload.is_some() => {
                set(name, json!({ "attached": 0 }))
            }
            Subject::Query(name) => set(name, self.required("q")?.into()),
            Subject::File(name) => {
                set(name, json!({ "name": "query", "content": self.required("q")? }))
            }
        };
        for &option in route.options {
            match (route.method, option) {
                ("list", "top") => set("limit", self.top()?.unwrap_or(MOST_ROWS).into()),
                ("suggest", "top") => set("limit", self.top()?.into()),
                (_, "top") => set("top", self.top()?.into()),
                (_, "with") => set("b", self.required("with")?.into()),
                (_, "k") => {
                    set("max_chain", self.text("k").into());
                    set("k", self.text("k").into())
                }
                _ => set(option, self.value(option, option)),
            };
        }
        Ok(arguments.into())
    }

    /// `show`, with the steps in the order in which the command prints them for people.
    fn show_by_flow(&self) -> Result<Reply, Reply> {
        let mut pathway = self.db.describe(match &self.upload {
            Some(upload) => Target::file(upload.clone()),
            None => Target::text(self.required("q")?),
        })?;
        sort_by_flow(&mut pathway.steps);
        Ok(Reply::new("application/json", json!(pathway).to_string()))
    }

    fn top(&self) -> Result<Option<usize>, Reply> {
        match self.text("top").map(str::parse) {
            None => Ok(None),
            Some(Ok(top @ ..=MOST_ROWS)) => Ok(Some(top)),
            _ => Err(Reply::refusal(400, &format!("top is a whole number, at most {MOST_ROWS}"))),
        }
    }

    /// What a parameter gives an argument: null if it is absent.
    fn value(&self, parameter: &'static str, argument: &str) -> Value {
        match self.text(parameter) {
            Some(_) if LISTS.contains(&argument) => self.texts(parameter).collect(),
            first => first.into(),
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
}
