//! What a model says about its elements, in every form and spelling of the file.

mod damage;
mod extract;
mod forms;
mod links;
mod placement;
mod properties;
mod query;
mod spelling;
mod support;
mod table;
mod text;
