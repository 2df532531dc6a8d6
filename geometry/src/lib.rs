//! Curves, surfaces, solids, booleans and meshes.
