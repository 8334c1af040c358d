//! The way to a field, such as `meta.body` or `messages[].content`.

/// One step down into a row.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Step {
    Name(String),
    /// One element of an array, counted from 0, or each of them.
    Element(Option<usize>),
}

/// A field as the user named it. A top-level field of just that name comes before the steps.
#[derive(Clone, Debug)]
pub(super) struct FieldPath {
    pub(super) whole: String,
    pub(super) steps: Vec<Step>,
}

impl FieldPath {
    pub(super) fn new(whole: &str) -> Self {
        let steps = steps(whole).unwrap_or_else(|| vec![Step::Name(whole.to_owned())]);
        Self { whole: whole.to_owned(), steps }
    }
}

/// `None` if `path` can only be a name. It may start with a dot, as in jq.
fn steps(path: &str) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    for part in path.strip_prefix('.').unwrap_or(path).split('.') {
        let (name, mut brackets) = part.split_at(part.find('[').unwrap_or(part.len()));
        if !name.is_empty() || brackets.is_empty() {
            steps.push(Step::Name(name.to_owned()));
        }
        while !brackets.is_empty() {
            let (index, later) = brackets.strip_prefix('[')?.split_once(']')?;
            let index = if index.is_empty() { None } else { Some(index.parse().ok()?) };
            steps.push(Step::Element(index));
            brackets = later;
        }
    }
    Some(steps)
}

/// The path that takes `steps`.
pub(super) fn spelled(steps: &[Step]) -> String {
    let mut path = String::new();
    for step in steps {
        path += &match step {
            Step::Name(name) if path.is_empty() => name.clone(),
            Step::Name(name) => format!(".{name}"),
            Step::Element(None) => "[]".to_owned(),
            Step::Element(Some(index)) => format!("[{index}]"),
        };
    }
    path
}

/// The end of a message about a wrong field: the flag, and the first of the names that it can take.
pub(super) fn choices(flag: &str, names: &[String]) -> String {
    const MOST: usize = 12;
    const WIDEST: usize = 60;
    let shown = |name: &String| format!("{:?}", name.chars().take(WIDEST).collect::<String>());
    let mut listed: Vec<String> = names.iter().take(MOST).map(shown).collect();
    listed.extend((names.len() > MOST).then(|| "…".to_owned()));
    if listed.is_empty() { flag.to_owned() } else { format!("{flag} ({})", listed.join(", ")) }
}
