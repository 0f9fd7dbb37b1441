"""One design: by hand, meshed, solved, or solved on several meshes."""
