//! The IFC model: schema, products, properties, queries and shapes.
