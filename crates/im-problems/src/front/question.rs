//! A question with the options that it has been given.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use im_core::{Limits, Ranks};
use im_files::Front;
use im_files::save::{check_writable, extension, would_overwrite};

use super::solved::{Product, Solved, Whole};
use crate::answer::AnswerFormat;
use crate::error::ensure;
use crate::options::{Declared, Keyword, Kind, Value, check_given};
use crate::{Error, Files};

/// The help has these after a question's own sections.
const LAST_SECTIONS: [&str; 3] = ["Graph", "File", "Run"];

/// What a front adds to a problem.
pub(crate) struct Call<'c> {
    front: Front,
    watch: &'c dyn Fn(Limits<'static>) -> Limits<'static>,
    is_abandoned: Arc<AtomicBool>,
    outputs: Vec<PathBuf>,
    /// One for each option that is ignored.
    notes: Vec<String>,
    pub(crate) ranks: &'c Ranks,
    /// Whether the picture is wanted.
    pub(crate) plot: bool,
}

impl Call<'_> {
    pub(crate) fn apply(&self, files: &mut Files, limits: &mut Limits<'static>) {
        (files.front, files.is_abandoned) = (self.front, self.is_abandoned.clone());
        files.notes.clone_from(&self.notes);
        files.outputs.extend_from_slice(&self.outputs);
        *limits = (self.watch)(limits.clone());
    }
}

/// A problem that the fronts can pose.
pub(crate) trait Ask: Declared + Clone + Send + Sync + 'static {
    type Answer: Whole;

    const PRODUCT: Product = Product::Solution;
    /// What its progress counts.
    const WORK: &str = "steps";
    /// Whether it can share its work among ranks.
    const IS_SHARED: bool = false;

    /// Whether the fronts offer an option. A group can have some that do not apply.
    fn offers(_: &Keyword) -> bool {
        true
    }

    /// Drops what it has computed from its graph.
    fn forget(&mut self) {}

    fn ask(self, call: &Call) -> Result<Self::Answer, Error>;
}

/// The same without the problem's type.
trait Posed: Send + Sync {
    fn set(&mut self, name: &str, value: &Value) -> Result<bool, Error>;
    fn copy(&self) -> Box<dyn Posed>;
    fn ask(self: Box<Self>, call: &Call) -> Result<Arc<dyn Whole>, Error>;
}

impl<P: Ask> Posed for P {
    fn set(&mut self, name: &str, value: &Value) -> Result<bool, Error> {
        if let Value::Graph(_) = value {
            self.forget();
        }
        Declared::set(self, name, value)
    }

    fn copy(&self) -> Box<dyn Posed> {
        Box::new(self.clone())
    }

    fn ask(self: Box<Self>, call: &Call) -> Result<Arc<dyn Whole>, Error> {
        Ok(Arc::new(Ask::ask(*self, call)?))
    }
}

impl Clone for Box<dyn Posed> {
    fn clone(&self) -> Self {
        self.copy()
    }
}

/// One of the [`questions`](crate::questions). Clones share what they compute from a graph that was set before.
#[derive(Clone)]
#[non_exhaustive]
pub struct Question {
    /// The name of its command and of its Python function.
    pub name: &'static str,
    /// What it does, in one line.
    pub about: &'static str,
    /// The name of its answer's type.
    pub answer: &'static str,
    /// What its progress counts.
    pub work: &'static str,
    /// Whether it can share its work among ranks.
    pub is_shared: bool,
    /// Whether it is asked only for the file that it writes.
    pub is_for_output: bool,
    /// Its options.
    pub keywords: Arc<[Keyword]>,
    product: Product,
    problem: Box<dyn Posed>,
    given: Vec<&'static str>,
    ignored: Vec<&'static str>,
    output: Option<PathBuf>,
    picture: Option<PathBuf>,
}

impl Question {
    pub(crate) fn of<P: Ask>(name: &'static str, about: &'static str) -> Self {
        let answer = std::any::type_name::<P::Answer>().rsplit("::").next().unwrap_or_default();
        let mut keywords = Vec::from_iter(P::keywords().into_iter().filter(P::offers));
        keywords
            .sort_by_key(|keyword| LAST_SECTIONS.iter().position(|&last| last == keyword.section));
        let keywords = keywords.into();
        let (given, ignored, output, picture) = Default::default();
        let (problem, product, work, is_shared) =
            (Box::new(P::default()), P::PRODUCT, P::WORK, P::IS_SHARED);
        Self {
            name,
            about,
            answer,
            work,
            is_shared,
            is_for_output: false,
            keywords,
            product,
            problem,
            given,
            ignored,
            output,
            picture,
        }
        .writing(product)
    }

    /// The same question, asked for the graph that it writes.
    pub(crate) fn for_graph(self) -> Self {
        Self { is_for_output: true, ..self.writing(Product::Graph) }
    }

    fn writing(self, product: Product) -> Self {
        let output = match product {
            Product::Graph => {
                "Writes the graph as an edge list or as .graphml; a further .gz compresses it."
            }
            _ => "Writes the result as .csv, .tsv or .json; a further .gz compresses it.",
        };
        let plot = Keyword::new(
            "plot",
            "Output",
            Kind::Picture,
            "Draws the result, in a file that ends in .svg.",
        );
        let own = self.keywords.iter().filter(|keyword| keyword.section != "Output").cloned();
        let outputs = [Keyword::new("output", "Output", Kind::Output, output)].into_iter();
        Self {
            keywords: own
                .chain(outputs)
                .chain((product == Product::Solution).then_some(plot))
                .collect(),
            product,
            ..self
        }
    }

    /// The options that a script may give to any command. A question that lacks one says so in a note, but refuses `plot`.
    pub fn common() -> Vec<Keyword> {
        let seeds = Self::of::<crate::SeedProblem>("", "");
        let is_common = |keyword: &&Keyword| {
            matches!(keyword.name, "rng_seed" | "time_limit" | "tolerance")
                || matches!(keyword.section, "File" | "Output")
        };
        seeds.keywords.iter().filter(is_common).cloned().collect()
    }

    /// The names that its choices take, each on a line with its meaning.
    pub fn meanings(&self, front: Front) -> String {
        let list = |keyword: &Keyword| {
            let names = keyword.kind.choices();
            let width = names.iter().map(|name| name.0.len()).max()?;
            let lines = names.iter().map(|(name, meaning)| format!("\n  {name:width$}  {meaning}"));
            Some(format!(
                "Values of {}:{}",
                keyword.mention().spelt(front),
                String::from_iter(lines)
            ))
        };
        Vec::from_iter(self.keywords.iter().filter_map(list)).join("\n\n")
    }

    /// Gives the option `name` a value.
    ///
    /// # Errors
    /// If there is no such option, or it does not take the value.
    pub fn set(&mut self, name: &str, value: Value) -> Result<(), Error> {
        let Some(keyword) = self.keywords.iter().find(|keyword| keyword.name == name) else {
            return match Self::common().iter().find(|keyword| keyword.name == name) {
                Some(keyword) if keyword.kind != Kind::Picture => {
                    self.ignored.push(keyword.name);
                    Ok(())
                }
                Some(_) => Err(Error::invalid(name, "this command has nothing to draw")),
                None => Err(Error::invalid(name, "there is no such option")),
            };
        };
        match (&keyword.kind, &value) {
            (Kind::Output, Value::Source(file)) => self.output = Some(file.name().to_owned()),
            (Kind::Picture, Value::Source(file)) => self.picture = Some(file.name().to_owned()),
            (Kind::Picture, Value::Flag(_)) => {}
            _ if self.problem.set(name, &value)? => {}
            _ => return Err(Error::invalid(name, "it takes the name of a file")),
        }
        self.given.extend((!matches!(value, Value::Flag(false))).then_some(keyword.name));
        Ok(())
    }

    /// Refuses options that are missing or exclude each other.
    ///
    /// # Errors
    /// For the first such option.
    pub fn check(&self) -> Result<(), Error> {
        check_given(&self.keywords, &self.given)
    }

    /// Whether a file is to be written, other than a picture.
    pub fn has_output(&self) -> bool {
        self.output.is_some()
    }

    /// Solves the problem. Notes spell options as `front` does, `watch` adds a progress function to the limits, and
    /// reading fails once `is_abandoned` is set. Files that could not be written are refused before the work.
    ///
    /// # Errors
    /// As the problem's own `solve`.
    pub fn solve(
        mut self,
        front: Front,
        watch: impl Fn(Limits<'static>) -> Limits<'static>,
        ranks: &Ranks,
        is_abandoned: Arc<AtomicBool>,
    ) -> Result<Solved, Error> {
        self.check()?;
        if ranks.rank() > 0 {
            (self.output, self.picture) = (None, None);
        }
        self.check_outputs()?;
        let outputs = self.output.iter().chain(&self.picture).cloned().collect();
        let note =
            |name: &&str| format!("{} has no effect on {}", front.spell(name, &[]), self.name);
        let call = Call {
            notes: self.ignored.iter().map(note).collect(),
            front,
            watch: &watch,
            is_abandoned,
            outputs,
            ranks,
            plot: self.given.contains(&"plot"),
        };
        Ok(Solved::new(self.problem.ask(&call)?, self.product, self.output, self.picture))
    }

    fn check_outputs(&self) -> Result<(), Error> {
        match &self.output {
            Some(path) if self.product == Product::Graph => im_files::graph::check_name(path)?,
            Some(path) => drop(AnswerFormat::of(path)?),
            None => {}
        }
        if let Some(picture) = &self.picture {
            if extension(picture) != "svg" {
                return Err(Error::invalid("plot", "the name must end in .svg"));
            }
            let is_shared =
                self.output.as_ref().is_some_and(|output| would_overwrite(picture, output));
            ensure(
                !is_shared,
                im_files::say!("{output} and {plot} name the same file"; output, plot),
            )?;
        }
        for path in self.output.iter().chain(&self.picture) {
            ensure(
                path.as_os_str() != "-",
                im_files::say!("{output} needs a file; the report goes to standard output"; output),
            )?;
            check_writable(path)?;
        }
        Ok(())
    }
}
