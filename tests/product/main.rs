//! The renderer as its users meet it: through the library's public API and through the command.
//! All of it is one program, so that it is linked once.

mod cameras;
mod command;
mod data;
mod errors;
mod gltf;
mod images;
mod lighting;
mod manual;
mod models;
mod mutation;
mod relief;
mod robustness;
mod sampling;
mod support;
mod textures;
