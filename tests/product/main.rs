//! The renderer as its users meet it: through the library's public API and through the command.
//! All of it is one program, so that it is linked once.

mod animation;
mod architecture;
mod cameras;
mod command;
mod data;
mod errors;
mod explain;
mod gltf;
mod images;
mod jobs;
mod lab;
mod lighting;
mod manual;
mod models;
mod mutation;
mod relief;
mod robustness;
mod sampling;
mod stages;
mod support;
mod textures;
mod viewer;
