//! Finding the image or the buffer for each of a pass's samplers.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::channel::{Channel, Channels, Feed, PassId, Shape, remote_file};
use super::declarations;
use crate::field::{BufferId, Sampling, TextureId};
use crate::glsl::formulas::{Binding, Sampler};
use crate::glsl::inputs;
use crate::glsl::problem::{Problem, Result, Span};
use crate::glsl::syntax::{Files, Token};
use crate::images::{Bitmap, Generated, ImageCache, ImageError};
use crate::scene::Settings;

/// Shadertoy's sheet of letters. A fractal in its place would cover the picture in blots.
const FONT: &str = "08b42b43ae9d";

/// All the passes of a shader share one.
pub struct Binder {
    settings: Settings,
    /// The passes that are read as buffers, in the order of their ids, and where each is first named.
    buffers: Vec<(PassId, Span)>,
    /// The names after `--texture` that have found a sampler.
    used_options: BTreeSet<String>,
}

/// What a channel turns out to hold. The user is told of a problem once the sampler is read.
enum Found {
    Image(Bitmap, Option<Problem>),
    Buffer(BufferId),
    Black(Problem),
}

impl Found {
    fn image(
        file: &str,
        read: std::result::Result<Bitmap, ImageError>,
        span: Span,
    ) -> Result<Self> {
        let bitmap =
            read.map_err(|cause| span.problem(format!("cannot read the image `{file}`: {cause}")))?;
        let caveat = bitmap
            .caveat
            .as_ref()
            .map(|it| span.problem(format!("`{file}` {it}")));
        Ok(Self::Image(bitmap, caveat))
    }

    fn unavailable(kind: &str, span: Span) -> Self {
        Self::Black(span.problem(format!("there is no {kind} here, so its channel is black")))
    }

    fn warning(&self) -> Option<Problem> {
        match self {
            Self::Image(_, warning) => warning.clone(),
            Self::Buffer(_) => None,
            Self::Black(warning) => Some(warning.clone()),
        }
    }
}

impl Binder {
    pub fn new(settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            buffers: Vec::new(),
            used_options: BTreeSet::new(),
        }
    }

    pub fn pass_of(&self, BufferId(id): BufferId) -> PassId {
        self.buffers[usize::from(id) - 1].0
    }

    pub fn first_buffer_use(&self) -> Option<Span> {
        Some(self.buffers.first()?.1)
    }

    pub fn used_options(&self) -> impl Iterator<Item = &str> {
        self.used_options.iter().map(String::as_str)
    }

    /// Returns Shadertoy's channels, and then the samplers that `tokens` declare.
    pub fn bind(
        &mut self,
        pass: PassId,
        tokens: &[Token],
        mut channels: Channels,
        files: &mut Files,
    ) -> Result<Vec<Sampler>> {
        for number in 0..4 {
            let unset = || Channel::new(Feed::Nothing, Span::default());
            channels.entry(number).or_insert_with(unset);
        }
        let named = |(number, channel)| (format!("iChannel{number}"), channel);
        let mut all: Vec<(String, Channel)> = channels.into_iter().map(named).collect();
        for (name, channel) in declarations::read(tokens, pass, files) {
            match all.iter_mut().find(|(known, _)| *known == name) {
                Some((_, known)) if known.feed == Feed::Nothing => *known = channel,
                Some(_) => {}
                None => all.push((name, channel)),
            }
        }
        let samplers = all.into_iter();
        samplers
            .map(|(name, channel)| self.sampler(name, &channel, files))
            .collect()
    }

    fn sampler(&mut self, name: String, channel: &Channel, files: &mut Files) -> Result<Sampler> {
        let found = self.find(&name, channel, files)?;
        let warning = found.warning().or(channel.caveat.clone());
        let sampling = |texture| Sampling {
            texture,
            filter: channel.filter,
            edge: channel.edge,
        };
        let binding = match found {
            Found::Image(Bitmap { texels, .. }, _) => {
                let id = TextureId::of_image(&texels);
                let id = id.map_err(|limit| channel.span.problem(limit.to_string()))?;
                Some(Binding {
                    sampling: sampling(id),
                    channels: texels.planes.len(),
                    size: [texels.size.width as f64, texels.size.height as f64].into(),
                    has_mips: channel.has_mips.unwrap_or(true),
                    is_upright: channel.is_upright,
                })
            }
            Found::Buffer(id) => Some(Binding {
                sampling: sampling(TextureId::Buffer(id)),
                channels: 4,
                size: inputs::picture_size(),
                has_mips: channel.has_mips.unwrap_or(false),
                is_upright: true,
            }),
            Found::Black(_) => None,
        };
        Ok(Sampler {
            name,
            ty: channel.shape.sampler_type(),
            is_unset: binding.is_none() && channel.feed == Feed::Nothing,
            binding,
            warning,
        })
    }

    fn find(&mut self, name: &str, channel: &Channel, files: &mut Files) -> Result<Found> {
        let (span, cache) = (channel.span, self.settings.images().clone());
        match (channel.shape, &channel.feed) {
            (Shape::Flat, _) => {}
            (Shape::Volume, Feed::Remote(file)) if channel.feed.is_volume() => {
                return find_remote(file, span, &cache, files);
            }
            (Shape::Volume, _) => return Ok(Found::unavailable("such 3D texture", span)),
            (Shape::Cube, _) => return Ok(Found::unavailable("cube map", span)),
        }
        if let Some(path) = self.given_for(name, &channel.feed) {
            let read = cache.file(&path, None, files.imports_mut());
            return Found::image(&path.display().to_string(), read, span);
        }
        match &channel.feed {
            Feed::Nothing => {
                let problem = span.problem(format!("`{name}` has no image, so it is black"));
                Ok(Found::Black(
                    problem.hint(format!("give it one with `--texture {name}=FILE`")),
                ))
            }
            Feed::Unavailable(kind) => Ok(Found::unavailable(kind, span)),
            Feed::Pass(pass) => self.buffer_of(*pass, span).map(Found::Buffer),
            Feed::Image(file) => {
                let origin = files.origin(span.file).clone();
                Found::image(
                    file,
                    cache.named_by(&origin, file, None, files.imports_mut()),
                    span,
                )
            }
            Feed::Remote(file) => find_remote(file, span, &cache, files),
        }
    }

    /// The command line names a sampler, its number, or the start of a remote file's name. It
    /// replaces anything but a pass.
    fn given_for(&mut self, name: &str, feed: &Feed) -> Option<PathBuf> {
        let number = name.strip_prefix("iChannel").or(name.strip_prefix("u_tex"));
        let is_meant = |given: &str| match feed {
            Feed::Pass(_) => false,
            Feed::Remote(file) if given.len() >= 4 && file.starts_with(given) => true,
            _ => given == name || Some(given) == number,
        };
        let options = &self.settings.shader_options().textures;
        let mut meant = options.iter().filter(|(given, _)| is_meant(given));
        self.used_options
            .extend(meant.clone().map(|(given, _)| given.clone()));
        meant.next_back().map(|(_, path)| path.clone())
    }

    pub fn buffer_of(&mut self, pass: PassId, span: Span) -> Result<BufferId> {
        let (known, BufferId(limit)) = (
            self.buffers.iter().position(|it| it.0 == pass),
            BufferId::LAST,
        );
        let index = known.unwrap_or(self.buffers.len()) as u8;
        if index == limit {
            return Err(span.problem(format!("the shader passed the limit of {limit} buffers")));
        }
        self.buffers.extend(known.is_none().then_some((pass, span)));
        Ok(BufferId(index + 1))
    }
}

/// A copy beside the shader comes first, then noise of the same build, and then a stand-in.
fn find_remote(file: &str, span: Span, cache: &ImageCache, files: &mut Files) -> Result<Found> {
    let (folder, noise) = (
        files.origin(span.file).folder().to_owned(),
        Generated::for_file(file),
    );
    // Shadertoy's volumes are in a format of its own.
    if !matches!(noise, Some(Generated::Volume(_))) {
        match remote_file(&folder, file) {
            Some(path) => {
                return Found::image(file, cache.file(&path, None, files.imports_mut()), span);
            }
            None => files.watch_for(&folder.join(file)),
        }
    }
    let missing = |kind: &str, instead: &str| {
        let short: String = file.chars().take(8).collect();
        let hint = format!(
            "put a file of that name beside the shader, or give one with `--texture {short}=FILE`"
        );
        span.problem(format!("{instead} the missing {kind} `{file}`"))
            .hint(hint)
    };
    if file.starts_with(FONT) {
        return Ok(Found::Black(missing("font", "black stands in for")));
    }
    let made = cache.generated(noise.unwrap_or(Generated::StandIn));
    let warning = noise
        .is_none()
        .then(|| missing("picture", "a fractal stands in for"));
    Ok(Found::Image(
        made.map_err(|cause| span.problem(cause.to_string()))?,
        warning,
    ))
}
