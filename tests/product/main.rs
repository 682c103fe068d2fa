//! The renderer as its users meet it: through the library's public API and through the command.
//! All of it is one program, so that it is linked once.

mod animation;
mod architecture;
mod bodies;
mod cameras;
mod command;
mod containers;
mod csg;
mod csg_membership;
mod data;
mod draw;
mod errors;
mod explain;
mod exporters;
mod fog;
mod gltf;
mod gltf_compression;
mod gltf_scene;
mod images;
mod interfaces;
mod jobs;
mod lab;
mod lighting;
mod manual;
mod models;
mod mutation;
mod off;
mod points;
mod poses;
#[cfg(target_os = "linux")]
mod processes;
mod random_scene;
mod raster;
mod relief;
mod robustness;
mod sampling;
mod schema;
mod shadowless;
mod solids;
mod stages;
mod support;
mod textures;
mod three_mf;
mod tracers;
mod viewer;
mod warnings;
