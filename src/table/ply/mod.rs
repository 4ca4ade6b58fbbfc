//! PLY meshes and point clouds, as text or binary. The rows are the vertices. The other elements, such as
//! faces, are walked only to check that the file is whole.

mod body;
mod header;

pub use body::open;
pub use header::starts;
