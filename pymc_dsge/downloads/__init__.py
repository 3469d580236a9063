"""The real data of a shipped model, from the files that its download.toml names."""
