//! A node of a network file.

/// What a file says about a node.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Node {
    /// What identifies the node in its file.
    pub name: String,
    /// What people call it, if the file says; labels may repeat.
    pub label: Option<String>,
    /// x and y, or longitude and latitude.
    pub position: Option<[f64; 2]>,
}

impl Node {
    /// The label and the name, for people to read.
    pub(crate) fn title(&self) -> String {
        match &self.label {
            Some(label) if *label != self.name => format!("{label} [{}]", self.name),
            _ => self.name.clone(),
        }
    }
}
