//! What is recognised in a model.

mod definitions;
mod numbering;

pub use definitions::{Definition, DefinitionGraph};
pub use numbering::numbered;
