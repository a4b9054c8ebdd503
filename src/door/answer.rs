//! What a call returns.

use std::fmt;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result, Warning};
use crate::picture::Picture;

type Drawing = dyn Fn() -> Result<Picture> + Send + Sync;

/// The result of a [`Call`](super::Call): its JSON, and its picture if it has one.
#[derive(Clone)]
pub struct Answer {
    json: String,
    drawing: Option<Arc<Drawing>>,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum PictureFormat {
    Svg,
    Html,
    Dot,
    Graphml,
}

impl Answer {
    pub(super) fn of(result: &impl Serialize) -> Result<Self> {
        let json = serde_json::to_string(result).map_err(std::io::Error::from)?;
        Ok(Self { json, drawing: None })
    }

    /// The content of a file, and what its format could not hold.
    pub(super) fn text(text: &str, warnings: &[Warning]) -> Result<Self> {
        Self::of(&serde_json::json!({ "text": text, "warnings": warnings }))
    }

    pub(super) fn drawn_by(
        self,
        draw: impl Fn() -> Result<Picture> + Send + Sync + 'static,
    ) -> Self {
        Self { drawing: Some(Arc::new(draw)), ..self }
    }

    pub(super) fn drawn_as(self, format: PictureFormat) -> Result<Self> {
        let picture = self.picture()?;
        let (text, warnings) = match format {
            PictureFormat::Svg => (picture.svg(), picture.warnings()),
            PictureFormat::Html => (picture.html(), picture.warnings()),
            PictureFormat::Dot => (picture.dot(), Vec::new()),
            PictureFormat::Graphml => (picture.graphml(), Vec::new()),
        };
        Ok(Self { drawing: self.drawing, ..Self::text(&text, &warnings)? })
    }

    /// The result, as schema/results.schema.json describes it.
    pub fn json(&self) -> &str {
        &self.json
    }

    /// Draws the result of `show`, `search`, `align`, `profile`, `matrix` or `tree`.
    ///
    /// # Errors
    ///
    /// For the result of any other method.
    pub fn picture(&self) -> Result<Picture> {
        self.drawing.as_ref().ok_or_else(|| Error::option("this result has no picture"))?()
    }
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Answer").field(&self.json).finish()
    }
}
